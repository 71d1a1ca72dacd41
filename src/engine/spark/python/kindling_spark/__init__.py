"""The Python that pipelines use on Spark: helpers for scripts, and probes for runs only."""
