package dev.rowan.table;

/**
 * The first release's keys of a scan. Its two classes were public only as members of an interface, and nothing outside
 * this package could make or get one, so only their signatures remain.
 *
 * @deprecated rows are found by {@code dev.rowan.query}
 */
@Deprecated
interface Entries {
    abstract class InTree {
        private InTree() {}

        public abstract boolean next();

        public abstract byte[] buffer();

        public abstract int length();
    }

    abstract class InList {
        private InList() {}

        public abstract boolean next();

        public abstract byte[] buffer();

        public abstract int length();
    }
}
