"""The methods of adjustment on plain matrices, one to a file. They know nothing of points."""
