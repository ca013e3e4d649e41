"""Search strategies as ask/tell objects. They know neither Ray nor the JVM."""
