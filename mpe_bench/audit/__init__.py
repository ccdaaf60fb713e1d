"""Recomputes somebody's finished exposure table, and says where and why it disagrees."""

from mpe_bench.audit.results import Audit, AuditRow, FigureCheck, Slip
from mpe_bench.audit.table import audit_table

__all__ = ["Audit", "AuditRow", "FigureCheck", "Slip", "audit_table"]
