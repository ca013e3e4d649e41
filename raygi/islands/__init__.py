"""Running a search: as one island in this process, or as many in Ray actors."""
