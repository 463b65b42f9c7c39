package dev.rowan.job;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Attempt;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sends one thread's steps to the engine and waits for them. It waits out what passes by itself (a held table, a full
 * queue, an election), makes a step smaller if it takes too long, and throws any other refusal.
 */
final class Steps {
    private static final long PAUSE_MILLIS = 20;
    private static final int MOST_BUSY_PAUSES = 25;
    private static final int MOST_LEADERLESS_PAUSES = 1_500;

    private final Database database;
    private final Runnable requireWanted;
    private final Consumer<String> beforeWaiting;

    /** The check throws once there is no point in going on. */
    Steps(Database database, Runnable requireWanted) {
        this(database, requireWanted, table -> {});
    }

    /** The last is told of a held table, and may throw so as not to wait for it. */
    Steps(Database database, Runnable requireWanted, Consumer<String> beforeWaiting) {
        this.beforeWaiting = beforeWaiting;
        this.database = database;
        this.requireWanted = requireWanted;
    }

    /** However long it takes. */
    Outcome send(Command command) {
        return settle(command, false, start(command, false)).outcome();
    }

    /** Null if it would take too long. */
    @Nullable
    Outcome sendIfBrief(Command command) {
        Attempt attempt = settle(command, true, start(command, true));
        return attempt.isTooLong() ? null : attempt.outcome();
    }

    /** Sends the command for as much work as is brief. */
    Outcome sendPaced(Pace pace, IntFunction<Command> forSize) {
        while (true) {
            int size = pace.size();
            Command command = forSize.apply(size);
            Attempt attempt = settle(command, size > 1, start(command, size > 1));
            pace.learn(size, attempt);
            if (!attempt.isTooLong()) {
                return attempt.outcome();
            }
        }
    }

    /** Sends all the items. While the engine works on a chunk, this thread takes in the last answer and reads on. */
    void sendAll(Chunk.Items items, Function<Chunk, Command> toCommand, BiConsumer<Chunk, Outcome> answers) {
        Pace pace = new Pace(database.settings());
        ByteWriter buffer = new ByteWriter();
        List<Runnable> answered = new ArrayList<>();
        for (Chunk chunk = Chunk.read(items, 0, pace.size(), buffer), next; chunk.size() > 0; chunk = next) {
            Command command = toCommand.apply(chunk);
            CompletableFuture<Attempt> sent = start(command, chunk.size() > 1);
            answered.forEach(Runnable::run);
            answered.clear();
            next = Chunk.read(items, chunk.first() + chunk.size(), pace.size(), buffer);
            new Delivery(pace, toCommand, (part, outcome) -> answered.add(() -> answers.accept(part, outcome)))
                    .finish(chunk, command, sent);
        }
        answered.forEach(Runnable::run);
    }

    /** Sends all the items, and takes in each answer before it makes the next command. */
    void sendInOrder(Chunk.Items items, Function<Chunk, Command> toCommand, BiConsumer<Chunk, Outcome> answers) {
        Pace pace = new Pace(database.settings());
        ByteWriter buffer = new ByteWriter();
        for (Chunk chunk = Chunk.read(items, 0, pace.size(), buffer);
                chunk.size() > 0;
                chunk = Chunk.read(items, chunk.first() + chunk.size(), pace.size(), buffer)) {
            Command command = toCommand.apply(chunk);
            new Delivery(pace, toCommand, answers).finish(chunk, command, start(command, chunk.size() > 1));
        }
    }

    void pause() {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE_MILLIS));
        requireWanted.run();
        if (database.isHalted()) {
            throw requireNonNullElse(database.whyNotReady(), Janitor.interrupted());
        }
    }

    private CompletableFuture<Attempt> start(Command command, boolean brief) {
        requireWanted.run();
        database.awaitCheckpoint();
        return brief
                ? database.attempt(command)
                : database.submit(command).thenApply(outcome -> new Attempt(outcome, 0));
    }

    private Attempt settle(Command command, boolean brief, CompletableFuture<Attempt> first) {
        CompletableFuture<Attempt> sent = first;
        for (int tries = 1; ; tries++) {
            Attempt attempt = sent.join();
            if (attempt.outcome() instanceof Outcome.Deferred deferred && deferred.heldTable() != null) {
                beforeWaiting.accept(deferred.heldTable());
                awaitRelease(deferred.heldTable());
                tries = 0;
            } else if (!(attempt.outcome() instanceof Outcome.Refused refused)) {
                return attempt;
            } else if (brief && refused.refusal().code() == Code.DISK_FULL) {
                return new Attempt(new Outcome.Deferred(null), 0);
            } else if (tries >= mostTries(refused.refusal())) {
                throw refused.refusal();
            } else {
                pause();
            }
            sent = start(command, brief);
        }
    }

    private int mostTries(Refusal refusal) {
        if (refusal.code() != Code.NOT_APPLIED || database.isHalted()) {
            return 1;
        }
        if (database.whyNotReady() == null) {
            return MOST_BUSY_PAUSES;
        }
        return database.mayLag() ? MOST_LEADERLESS_PAUSES : 1;
    }

    /** One pause more lets the writers that have been waiting go first. */
    private void awaitRelease(String table) {
        for (boolean held = true; held; pause()) {
            try (View view = database.read()) {
                held = view.holdOn(table) != null;
            }
        }
    }

    /** Sees a chunk through, in smaller pieces if need be. */
    private final class Delivery {
        private final Pace pace;
        private final Function<Chunk, Command> toCommand;
        private final BiConsumer<Chunk, Outcome> answers;

        Delivery(Pace pace, Function<Chunk, Command> toCommand, BiConsumer<Chunk, Outcome> answers) {
            this.pace = pace;
            this.toCommand = toCommand;
            this.answers = answers;
        }

        void finish(Chunk chunk, Command command, CompletableFuture<Attempt> sent) {
            Attempt attempt;
            try {
                attempt = settle(command, chunk.size() > 1, sent);
            } catch (Refusal refusal) {
                throw refusal.index() == Refusal.NOWHERE ? refusal : refusal.atIndex(chunk.first() + refusal.index());
            }
            pace.learn(chunk.size(), attempt);
            if (!attempt.isTooLong()) {
                answers.accept(chunk, attempt.outcome());
                return;
            }
            for (int from = 0, to; from < chunk.size(); from = to) {
                to = Math.min(chunk.size(), from + pace.size());
                Chunk piece = chunk.slice(from, to);
                Command smaller = toCommand.apply(piece);
                finish(piece, smaller, start(smaller, piece.size() > 1));
            }
        }
    }
}
