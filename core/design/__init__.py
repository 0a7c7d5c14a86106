"""Selection, spending, boundaries and numbers of events, in terms of Z and information."""
