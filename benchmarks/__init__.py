"""Speed and coverage measurements; see docs/performance.md."""
