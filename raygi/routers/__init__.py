"""Routers by name or by program, and what each engine needs to run one."""

from raygi.routers.catalog import Router, choose_router
from raygi.routers.java import java_source

__all__ = ["Router", "choose_router", "java_source"]
