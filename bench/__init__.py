"""The benchmarks behind docs/performance.md. `bench/run` builds what they need and runs them."""
