package dev.rowan.transfer;

/** What comes first in a date such as 03/04/2026 or 03/04/26. */
public enum DateOrder {
    DMY,
    MDY,
    /** Matters only where the year has two digits. */
    YMD
}
