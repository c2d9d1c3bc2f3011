"""What long-running code shares: compiled kernels, threads, progress, memory checks and safe writes."""
