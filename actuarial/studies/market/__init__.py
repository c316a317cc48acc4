"""The market study: from many cedants' files to an exposure curve for each class."""
