"""What is stored: a school has years, and a year has rows and runs."""

from school.models.drafts import Draft as Draft
from school.models.drafts import Edit as Edit
from school.models.imports import Import as Import
from school.models.imports import ImportFile as ImportFile
from school.models.log import LogDetail as LogDetail
from school.models.log import LogEntry as LogEntry
from school.models.members import Invitation as Invitation
from school.models.members import LoginFailure as LoginFailure
from school.models.members import Member as Member
from school.models.members import PasswordReset as PasswordReset
from school.models.members import Preference as Preference
from school.models.publishing import Calendar as Calendar
from school.models.publishing import Link as Link
from school.models.publishing import Version as Version
from school.models.rosters import Roster as Roster
from school.models.rows import Course as Course
from school.models.rows import Equipment as Equipment
from school.models.rows import Group as Group
from school.models.rows import Room as Room
from school.models.rows import Rule as Rule
from school.models.rows import SchoolClass as SchoolClass
from school.models.rows import Subject as Subject
from school.models.rows import Teacher as Teacher
from school.models.runs import Run as Run
from school.models.years import School as School
from school.models.years import SchoolYear as SchoolYear
