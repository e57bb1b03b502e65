"""Chapter 1 and §6.5: accuracy, propagation, series and the analysis of variance."""
