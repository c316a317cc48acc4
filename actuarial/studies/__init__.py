"""Study files, their steps and their results. A package for each kind."""
