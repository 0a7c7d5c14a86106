"""From a cohort to an estimate: a module per method, behind one signature."""
