package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.query.Effort;
import dev.rowan.query.Embed;
import dev.rowan.table.Row;
import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;

/**
 * Writes a row with its embedded rows as one JSON object, a row at a time, so that an array of any length takes no
 * memory. If a query is stopped between two pieces, nothing is lost. Not thread-safe.
 */
@API(status = API.Status.INTERNAL)
public final class NestedJson {
    private static final byte[] NULL = "null".getBytes(UTF_8);

    private final RowJson own;
    private final Member[] members;

    private boolean isOpen;

    private int current;

    public NestedJson(RowJson own, List<Embed> embeds, Pages pages, Effort effort) {
        this.own = own;
        this.members = new Member[embeds.size()];
        Arrays.setAll(members, nth -> new Member(embeds.get(nth), pages, effort));
    }

    /** Without embeds. */
    NestedJson(RowJson own) {
        this.own = own;
        this.members = new Member[0];
    }

    /** Opens a row's object with its own columns. The row is not needed afterwards. */
    public void start(Row started, ByteWriter out) {
        if (members.length == 0) {
            own.write(started, out);
        } else {
            own.writeUnclosed(started, out);
            for (Member member : members) {
                member.reader.aim(started);
            }
            isOpen = true;
            current = 0;
        }
    }

    public boolean isOpen() {
        return isOpen;
    }

    /** Appends the next piece of the open object, and returns whether it is still open. */
    public boolean writeNext(ByteWriter out) {
        if (!members[current].writeNext(out) && ++current == members.length) {
            out.put('}');
            isOpen = false;
        }
        return isOpen();
    }

    /** One embed: a row or null, or an array of rows. */
    private static final class Member {
        private final byte[] lead;
        private final boolean isArray;
        private final Embed.Reader reader;
        private final NestedJson nested;

        private boolean begun;
        private boolean isEmpty;

        Member(Embed embed, Pages pages, Effort effort) {
            this.isArray = embed.isArray();
            this.lead = ValueText.string(embed.name(), new ByteWriter().put(','))
                    .append(isArray ? ":[" : ":")
                    .toArray();
            this.reader = embed.reader(pages, effort);
            this.nested = new NestedJson(RowJson.of(embed.schema(), embed.columns()), embed.embeds(), pages, effort);
        }

        /** Returns whether more of it follows. */
        boolean writeNext(ByteWriter out) {
            if (nested.isOpen()) {
                nested.writeNext(out);
                return true;
            }
            if (!begun) {
                reader.open();
                out.put(lead);
                begun = true;
                isEmpty = true;
            }
            if (reader.next(row -> nested.start(row, isEmpty ? out : out.put(',')))) {
                isEmpty = false;
                return true;
            }
            if (isArray) {
                out.put(']');
            } else if (isEmpty) {
                out.put(NULL);
            }
            begun = false;
            return false;
        }
    }
}
