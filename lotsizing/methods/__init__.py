"""The methods. `table` lists them; each reports plans and bounds to a `Run`."""
