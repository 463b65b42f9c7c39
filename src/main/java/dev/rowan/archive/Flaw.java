package dev.rowan.archive;

/** An object that should be there is missing, cut or changed. Trying again does not help. */
final class Flaw extends ArchiveException {
    final String object;

    Flaw(String object, String what) {
        super("the archive's " + object + " is " + what);
        this.object = object;
    }

    static Flaw missing(String object) {
        return new Flaw(object, "missing");
    }
}
