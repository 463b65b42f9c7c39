package dev.rowan.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Refusal;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One member more or less.
 *
 * @param request tells one client's asking again from another's asking for the same
 * @param address null to remove it
 */
record Change(UUID request, String id, @Nullable String address) {
    /** The leader's answer. Sent by position: only add at the end. */
    enum Progress {
        MADE,
        UNDER_WAY,
        ASK_ANOTHER,
        REFUSED;

        byte[] encode() {
            return new byte[] {(byte) ordinal()};
        }

        static byte[] encode(Refusal refusal) {
            ByteWriter out = new ByteWriter().put(REFUSED.ordinal());
            refusal.encode(out);
            return out.toArray();
        }

        /** Throws the leader's refusal. */
        static Progress decode(byte[] bytes) {
            ByteReader in = new ByteReader(bytes);
            Progress progress = in.getChoice(values());
            if (progress == REFUSED) {
                throw Refusal.decode(in);
            }
            return progress;
        }
    }

    boolean isMadeIn(Map<String, String> members) {
        return Objects.equals(members.get(id), address);
    }

    Map<String, String> appliedTo(Map<String, String> members) {
        Map<String, String> changed = new TreeMap<>(members);
        changed.compute(id, (key, old) -> address);
        return changed;
    }

    byte[] encode() {
        return new ByteWriter()
                .putUuid(request)
                .putText(id)
                .putText(requireNonNullElse(address, ""))
                .toArray();
    }

    static Change decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        UUID request = in.getUuid();
        String id = in.getText();
        String address = in.getText();
        return new Change(request, id, address.isEmpty() ? null : address);
    }
}
