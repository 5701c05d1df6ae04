"""The log of who changed what, and when."""

from school.log.writing import record as record
