"""Reading programs that anyone has written: RAPID to check it, and APT to post it."""
