package dev.rowan.http;

import dev.rowan.transfer.Feed;

/** A feed that waits for things to happen. Each piece goes out at once, may be empty, and is followed by a wait. */
interface LiveFeed extends Feed {
    /** Returns false if it is time for the next piece. Otherwise it runs the step, on any thread, once it is. */
    boolean defer(Runnable step);
}
