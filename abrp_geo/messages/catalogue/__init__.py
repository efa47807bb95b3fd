"""Every message, by subject. A stub's name is its code, and the code is saved in plans."""
