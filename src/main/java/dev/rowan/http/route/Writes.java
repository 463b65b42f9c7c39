package dev.rowan.http.route;

import static java.util.Objects.requireNonNull;

import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Edit;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Budget;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Parameters;
import dev.rowan.http.exchange.Pass;
import dev.rowan.http.exchange.Problems;
import dev.rowan.http.exchange.Reply;
import dev.rowan.http.exchange.Traffic;
import dev.rowan.http.exchange.Upload;
import dev.rowan.job.Jobs;
import dev.rowan.job.Request;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.table.TableRef;
import dev.rowan.transfer.Room;
import dev.rowan.transfer.Spool;
import dev.rowan.tree.TreeStats;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** The way of every JSON write: receive, wait for memory, parse, submit, reply. */
final class Writes {
    private static final int MAX_BODY_BYTES = 16 << 20;

    /** The body, its text in another encoding, the command and its log record may all be alive at once. */
    private static final int MEMORY_PER_BODY_BYTE = 4;

    /** What a body's share leaves for its encoded rows. Only what the table adds to them takes more. */
    private static final int ROOM_PER_BODY_BYTE = 2;

    /** That of the largest body, or half of all the memory for parsing. */
    private static final long MAX_ROOM_BYTES = Math.max(
            MAX_BODY_BYTES * ROOM_PER_BODY_BYTE,
            Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 8));

    private static final int ROOM_GROWTH = 4;

    /** Makes a request's command, against the tables as a view has them. */
    interface Parser {
        Command parse(Exchange exchange, byte[] body, View view);
    }

    /** As a {@link Parser}, for a request with new rows, which may be far larger than its body. */
    interface RowParser {
        Command parse(Exchange exchange, byte[] body, View view, Room room);
    }

    /** Sets a request that is not a repeat on its way. */
    private interface Starter {
        CompletableFuture<Outcome> start(byte[] body, View view, Idempotency once, Room room);
    }

    /** What a route does with its request, and makes of the outcome. */
    private record Handling(Starter starter, Function<Outcome, Reply> answer) {}

    /** The room that a request is parsed in, and its ways to give its memory back and begin again. */
    private record Attempt(Room room, Consumer<String> waitForTable, Consumer<Room> moveTo) {}

    private final Database database;
    private final Jobs jobs;
    private final Traffic traffic;
    private final Upload.Limit limit;

    Writes(Database database, Jobs jobs, Traffic traffic) {
        this.jobs = jobs;
        this.database = database;
        this.traffic = traffic;
        this.limit = new Upload.Limit(
                MAX_BODY_BYTES,
                () -> new Refusal(
                        Code.TOO_LARGE,
                        "the body is over the limit of 16 MiB; send it in parts, or to the table's /import"),
                traffic.spooledBodies);
    }

    /** Goes on with a request's JSON body, under the limit of a write's. */
    void receive(Exchange exchange, Consumer<Spool> next) {
        Upload.receive(exchange, database.scratch(), limit, null, next);
    }

    static void requireUnconditional(Exchange exchange) {
        if (!exchange.precondition().isNone()) {
            throw Parameters.refuse("If-Match and If-None-Match work on single rows; in a batch, use \"ifMatch\"");
        }
    }

    void serve(Exchange exchange, RowParser parser) {
        serve(exchange, parser, outcome -> Outcomes.reply(outcome, exchange.parameters()));
    }

    void serve(Exchange exchange, RowParser parser, Function<Outcome, Reply> answer) {
        Pass pass = exchange.pass();
        Starter starter = (body, view, once, room) -> {
            Pass.Parsing parsing = pass.parsing(view);
            Command command = once.guard(parsing.permit().apply(parser.parse(exchange, body, parsing.view(), room)));
            return exchange.prefersAsync() ? jobs.detach(command, pass.owner()) : jobs.submit(command, pass.owner());
        };
        receive(exchange, new Handling(starter, answer));
    }

    void compact(Exchange exchange) {
        requireUnconditional(exchange);
        Starter starter = (body, view, once, room) -> {
            Request request = Request.compaction(once.ticket());
            return exchange.prefersAsync() ? jobs.detach(request) : jobs.run(request);
        };
        receive(exchange, new Handling(starter, Outcomes::reply));
    }

    /** Goes on once no job holds the table. */
    static void whenFree(Exchange exchange, Jobs jobs, String table, Runnable next) {
        exchange.unlessRefused(jobs.whenFree(table), exchange.traffic().pool, next);
    }

    private void receive(Exchange exchange, Handling handling) {
        Idempotency once = new Idempotency(exchange);
        Upload.receive(exchange, database.scratch(), limit, once.digest(), body -> {
            Room room = new Room(Math.max(body.size(), Upload.SMALL_BYTES) * ROOM_PER_BODY_BYTE);
            admit(exchange, handling, body, once, room);
        });
    }

    /** A request that must wait for a job keeps only its body, as other tables' writers need the memory for parsing. */
    private void admit(Exchange exchange, Handling handling, Spool body, Idempotency once, Room room) {
        Consumer<Room> again = next -> admit(exchange, handling, body, once, next);
        Consumer<String> wait = table -> whenFree(exchange, jobs, table, () -> again.accept(room));
        long weight = room.bytes() / ROOM_PER_BODY_BYTE;
        long bytes = (weight > Upload.SMALL_BYTES ? weight : body.size()) + storedBytesInReply(exchange);
        if (bytes <= Upload.SMALL_BYTES) {
            Attempt attempt = new Attempt(room, wait, again);
            submit(exchange, handling, body.read(0, MAX_BODY_BYTES), once, database.mayLag(), attempt);
            return;
        }
        CompletableFuture<Budget.Share> turn = traffic.parsing.await(bytes * MEMORY_PER_BODY_BYTE);
        if (turn == null) {
            throw Problems.busy("large requests");
        }
        exchange.after(turn, traffic.pool, memory -> {
            Consumer<String> giveWay = table -> {
                memory.close();
                wait.accept(table);
            };
            Attempt attempt = new Attempt(room, giveWay, larger -> {
                memory.close();
                again.accept(larger);
            });
            exchange.hold(memory);
            if (isSureToWait(exchange)) {
                giveWay.accept(exchange.tableName());
            } else {
                submit(exchange, handling, body.read(0, MAX_BODY_BYTES), once, database.mayLag(), attempt);
            }
        });
    }

    private static Room larger(Room room, Room.Outgrown outgrown) {
        if (outgrown.usedBytes() > MAX_ROOM_BYTES) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    "with their defaults and generated values, the rows are over the limit of " + (MAX_ROOM_BYTES >> 20)
                            + " MiB; send them in parts, or to the table's /import");
        }
        return new Room(Math.min(MAX_ROOM_BYTES, Math.max(room.bytes() * ROOM_GROWTH, outgrown.usedBytes())));
    }

    /** Spares parsing a large body in vain. */
    private boolean isSureToWait(Exchange exchange) {
        try (View view = database.read()) {
            return exchange.route().template().contains("{table}/rows")
                    && view.holds().stream().anyMatch(hold -> hold.stopsWritersOf(exchange.tableName()));
        }
    }

    /** About the most that a reply holds of stored rows, however small the request's body. One short row is nothing. */
    private long storedBytesInReply(Exchange exchange) {
        boolean showsRow = exchange.route().method().equals("PATCH")
                || !exchange.parameters().all("onConflict").isEmpty();
        long rows = Math.max(showsRow ? 1 : 0, RowWrites.rowsReturned(exchange.parameters()));
        if (rows == 0 || !exchange.route().template().contains("{table}")) {
            return 0;
        }
        try (View view = database.read()) {
            Table table = view.findTable(exchange.tableName());
            if (table == null) {
                return 0;
            }
            TreeStats stats = Catalog.totals(view.pages(), table.tree()).stats();
            long usualRowBytes = (long) stats.leafPages() * view.pages().pageBytes() / Math.max(rows, stats.rows());
            return stats.overflowPages() > 0
                    ? Math.min(rows * Row.MAX_BYTES, Edit.MAX_RETURNED_BYTES)
                    : (rows - 1) * usualRowBytes;
        }
    }

    /** A node that lags may refuse for a table that it has not heard of yet, so it catches up and tries again. */
    private void submit(
            Exchange exchange, Handling handling, byte[] body, Idempotency once, boolean mayLag, Attempt attempt) {
        CompletableFuture<Outcome> outcome;
        try (View view = database.read()) {
            exchange.pass().check(view);
            Outcome earlier = once.earlier(view);
            outcome = earlier != null
                    ? jobs.repeat(earlier, once.ticket(), exchange.prefersAsync())
                    : handling.starter.start(body, view, once, attempt.room);
        } catch (Room.Outgrown outgrown) {
            attempt.moveTo.accept(larger(attempt.room, outgrown));
            return;
        } catch (Refusal refusal) {
            if (!mayLag) {
                throw refusal;
            }
            exchange.whenCaughtUp(database, () -> submit(exchange, handling, body, once, false, attempt));
            return;
        }
        exchange.after(outcome, body.length <= Upload.SMALL_BYTES ? traffic::reply : traffic.pool, answer -> {
            if (answer instanceof Outcome.Deferred deferred) {
                attempt.waitForTable.accept(requireNonNull(deferred.heldTable()));
                return;
            }
            if (answer instanceof Outcome.Refused refused && TableRef.isOutdated(refused.refusal())) {
                // This node has the new definition by now, so the request comes again only as often as that changes.
                // A batch's path names no table, and no job holds one without a name.
                attempt.waitForTable.accept(exchange.route().need().isAboutTable() ? exchange.tableName() : "");
                return;
            }
            exchange.release();
            exchange.reply(handling.answer.apply(answer));
        });
    }
}
