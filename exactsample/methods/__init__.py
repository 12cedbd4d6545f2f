"""Methods that several families share.

Start at `pdc` for divide-and-conquer, and at `selection` for Alonso's two methods. `plans` fits those to our
laws, and `from_ratio` to a user's.
"""
