"""Recomputes somebody's finished exposure table, and says where and why it disagrees."""

from mpe_bench.audit.results import Audit, AuditRow, Check, Slip
from mpe_bench.audit.table import audit_table
from mpe_bench.audit.text import describe

__all__ = ["Audit", "AuditRow", "Check", "Slip", "audit_table", "describe"]
