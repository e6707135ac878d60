"""What someone else does with a result folder: check it, export it, reproduce it. The folder is only data."""
