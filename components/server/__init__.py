"""What the server keeps and computes: settings, the cache, uploads and jobs."""
