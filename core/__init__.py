"""The statistics of JointEnrich, free of Qt and of printing."""
