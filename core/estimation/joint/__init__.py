"""The joint model fitted by maximum likelihood, and its RMST; see docs/joint-model.md."""
