"""The pack as PowerPoint slides."""
