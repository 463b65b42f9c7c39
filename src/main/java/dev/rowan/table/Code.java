package dev.rowan.table;

import java.util.Locale;

/** Why a request failed. The names are the API's stable codes; stored replies hold positions, so only add at the end. */
public enum Code {
    MALFORMED,
    BAD_PARAMETER,
    UNAUTHORIZED,
    FORBIDDEN,
    NOT_FOUND,
    METHOD_NOT_ALLOWED,
    DUPLICATE_KEY,
    ALREADY_EXISTS,
    PRECONDITION_FAILED,
    TOO_LARGE,
    INVALID_ROW,
    INVALID_SCHEMA,
    INVALID_FILE,
    AMBIGUOUS,
    IDEMPOTENCY_MISMATCH,
    CORRUPT,
    INTERNAL,
    NOT_APPLIED,
    OUTCOME_UNKNOWN,
    DISK_FULL,
    UPGRADE_PENDING,
    MEMBERSHIP_CONFLICT,
    TOO_LATE,
    CANCELLED,
    IN_USE,
    SCHEMA_CONFLICT,
    RATE_LIMITED,
    MISSING_REFERENCE,
    STILL_REFERENCED,
    CHANGES_OFF,
    POSITION_GONE;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
