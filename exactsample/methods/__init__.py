"""Methods that are common to several families."""
