"""Routers by name or by program."""

from raygi.routers.catalog import Router, choose_router, java_source, router_from

__all__ = ["Router", "choose_router", "java_source", "router_from"]
