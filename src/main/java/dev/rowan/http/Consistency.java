package dev.rowan.http;

import dev.rowan.engine.Database;
import dev.rowan.engine.View;
import java.util.function.Consumer;

/** How new a state a read needs. */
enum Consistency {
    LINEARIZABLE,
    STALE;

    static Consistency of(Parameters parameters) {
        return parameters.choice("consistency", Consistency.class, LINEARIZABLE);
    }

    /** Goes on with such a state as the caller sees it, which the exchange holds. */
    void read(Exchange exchange, Database database, Consumer<View> reader) {
        Runnable read = () -> reader.accept(exchange.pass().narrow(exchange.hold(database.read())));
        if (this == STALE || exchange.isCaughtUp()) {
            read.run();
        } else {
            exchange.whenCaughtUp(database, read);
        }
    }
}
