"""Finding Java and The ONE, building our classes, and talking to one warm JVM."""
