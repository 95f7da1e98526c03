"""The graph type and ways to make one."""
