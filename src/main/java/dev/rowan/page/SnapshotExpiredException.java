package dev.rowan.page;

/** A reader held its snapshot until the old page versions kept for it outgrew their limit. */
public final class SnapshotExpiredException extends RuntimeException {
    SnapshotExpiredException() {
        super("the read was cut off: too much was rewritten while it ran. Read faster, or in pages with limit=");
    }
}
