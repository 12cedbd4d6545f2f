import gc

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The collector would walk every imported module again and again, in tests that make many objects."""
    gc.freeze()
    gc.set_threshold(50_000)
