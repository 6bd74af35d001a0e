"""Problems and plans to and from files. The suffix picks the format."""
