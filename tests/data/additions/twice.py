"""An engine that replays each run twice."""

from raygi.engines.fast import Fast


class Twice(Fast):
    name = "twice"

    def run(self, jvm, case, router):
        super().run(jvm, case, router)
        return super().run(jvm, case, router)
