package dev.rowan.archive;

/** The archive is not this server's to write, now or later. */
final class Foreign extends ArchiveException {
    Foreign(String message) {
        super(message);
    }
}
