package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.Header;
import dev.rowan.query.Selection;
import dev.rowan.table.Column;
import dev.rowan.table.Filter;
import dev.rowan.table.Index;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.TableRef;
import dev.rowan.table.Upsert;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One write request, parsed and encoded. It is a value: its bytes are the redo record, and applying them to the same
 * state gives the same pages, so clock readings travel inside it. It refuses by throwing a {@link Refusal}.
 */
public sealed interface Command
        permits SchemaChange,
                KeyCommand,
                RowChange,
                Envelope,
                Once,
                Once.Refuse,
                Staging,
                Mark,
                Upgrade,
                History,
                JobCommand,
                Upkeep {
    /** Stored by position: only add at the end. */
    enum Tag {
        CREATE_TABLE,
        DROP_TABLE,
        ADD_COLUMN,
        CREATE_INDEX,
        DROP_INDEX,
        WRITE,
        BATCH,
        INSERT,
        DELETE_WHERE,
        IMPORT,
        ONCE,
        REFUSE,
        STAGE_PART,
        STAGE_COMMIT,
        STAGE_DISCARD,
        UPGRADE,
        BY_FILTER,
        HISTORY,
        JOB_OPEN,
        JOB_STEP,
        JOB_BEAT,
        JOB_WHOLE,
        JOB_FINISH,
        JOB_FAIL,
        JOB_CANCEL,
        JOB_RESTART,
        SWEEP,
        RELEASE,
        EXPIRE,
        TIDY,
        SHRINK,
        TIMED,
        EXTENDED_BATCH,
        SCOPED,
        ALTER,
        CREATE_KEY,
        REVOKE_KEY,
        TRIM;

        /** Those that wrap another command, from the outside in. */
        private static final List<Tag> WRAPPERS = List.of(TIMED, ONCE, SCOPED);

        ByteWriter start(ByteWriter out) {
            return out.put(ordinal());
        }
    }

    Outcome apply(Workspace workspace);

    void encode(ByteWriter out);

    default byte[] toBytes() {
        ByteWriter out = new ByteWriter(128);
        encode(out);
        return out.toArray();
    }

    /** The command itself, without those that wrap it. */
    default Command bare() {
        return this;
    }

    /** A command that is too large to be a log record is not encoded at all, and commits by checkpoint. */
    default boolean fitsLog() {
        return true;
    }

    /** A dry run is applied for its outcome, and undone. */
    default boolean dryRun() {
        return false;
    }

    /** The least format that knows the command. A database in an older one refuses it. */
    default int formatVersion() {
        return Header.FIRST_FORMAT_VERSION;
    }

    static Command decode(byte[] record) {
        ByteReader in = new ByteReader(record);
        Command command = decode(in, null);
        if (in.hasMore()) {
            throw new MalformedBytesException("bytes follow a command");
        }
        return command;
    }

    /** The outer tag is that of the command that this one is wrapped in, if any. */
    private static Command decode(ByteReader in, @Nullable Tag outer) {
        Tag tag = in.getChoice(Tag.values());
        if (outer != null && Tag.WRAPPERS.contains(tag) && Tag.WRAPPERS.indexOf(tag) <= Tag.WRAPPERS.indexOf(outer)) {
            throw new MalformedBytesException("a command is wrapped twice, or in the wrong order");
        }
        return switch (tag) {
            case CREATE_TABLE -> new SchemaChange.CreateTable(Schema.decode(in));
            case DROP_TABLE -> new SchemaChange.DropTable(in.getText());
            case ADD_COLUMN -> new SchemaChange.AddColumn(in.getText(), Column.decode(in));
            case CREATE_INDEX -> new SchemaChange.CreateIndex(in.getText(), Index.decode(in));
            case DROP_INDEX -> new SchemaChange.DropIndex(in.getText(), in.getText());
            case ALTER -> SchemaChange.Alter.decode(in);
            case WRITE -> new RowChange.Write(Operation.decode(in));
            case BATCH -> new RowChange.Batch(in.getSized());
            case INSERT -> new RowChange.Insert(TableRef.decode(in), Upsert.decode(in), in.getSized());
            case DELETE_WHERE -> new RowChange.DeleteWhere(TableRef.decode(in), in.getList(Filter::decode));
            case BY_FILTER -> new RowChange.ByFilter(TableRef.decode(in), Selection.decode(in), Edit.decode(in));
            case EXTENDED_BATCH -> new RowChange.Batch(in.getSized(), 2);
            case SCOPED -> new Scoped(in.getList(Scope::decode), decode(in, tag));
            case IMPORT -> Import.decode(in);
            case REFUSE -> new Once.Refuse(Refusal.decode(in));
            case STAGE_PART -> new Staging.Part(Staging.Id.decode(in), in.getCount(), in.getSized());
            case STAGE_COMMIT ->
                new Staging.Commit(Staging.Id.decode(in), in.getCount(), in.getBoolean() ? Import.decode(in) : null);
            case STAGE_DISCARD -> new Staging.Discard(Staging.Id.decode(in));
            case HISTORY -> new History(in.getUuid(), in.getUuid(), in.getCount());
            case UPGRADE -> new Upgrade(in.getCount());
            case JOB_OPEN -> JobCommand.Open.decode(in);
            case JOB_STEP -> new JobCommand.Step(in.getLong(), in.getCount(), Task.decode(in));
            case JOB_BEAT -> new JobCommand.Beat(in.getLong(), in.getCount(), in.getLong(), in.getLong());
            case JOB_WHOLE -> new JobCommand.Whole(in.getLong(), in.getCount(), in.getLong(), decode(in.getSized()));
            case JOB_FINISH -> JobCommand.Finish.decode(in);
            case JOB_FAIL -> new JobCommand.Fail(in.getLong(), in.getCount(), in.getLong(), Refusal.decode(in));
            case JOB_CANCEL -> new JobCommand.Cancel(in.getLong(), in.getLong());
            case JOB_RESTART -> new JobCommand.Restart(in.getLong(), in.getCount(), in.getLong());
            case SWEEP -> new Upkeep.Sweep(in.getCount());
            case RELEASE -> new Upkeep.Release(in.getLong());
            case EXPIRE -> new Upkeep.Expire(in.getLong(), in.getCount());
            case TIDY -> new Upkeep.Tidy(in.getBoolean(), in.getText(), in.getCount(), in.getSized(), in.getCount());
            case CREATE_KEY -> new KeyCommand.Create(Key.decode(in));
            case REVOKE_KEY -> new KeyCommand.Revoke(in.getText());
            case TRIM -> new Upkeep.Trim(in.getList(ByteReader::getVarint), in.getLong(), in.getCount());
            case SHRINK -> new Upkeep.Shrink();
            case TIMED -> new Timed(in.getLong(), decode(in, tag));
            case ONCE -> new Once(Ticket.decode(in), decode(in, tag));
        };
    }
}
