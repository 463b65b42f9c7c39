package dev.rowan.query.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.ByteWriter;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A set that forgot a key would still give right answers, as the parts of a group meet again. They would be slow. */
class KeySetTest {
    @Test
    void itKeepsEachKeyOnceWithItsFirstNumberUntilItIsDrained() {
        Random random = new Random(1);
        KeySet set = new KeySet();
        ByteWriter key = new ByteWriter();
        for (int round = 0; round < 2; round++) {
            Map<String, Integer> model = new LinkedHashMap<>();
            long keyBytes = 0;
            for (int number = 0; number < 3_000; number++) {
                key.clear();
                random.ints(random.nextInt(20), 0, 2).forEach(key::put);
                String name = HexFormat.of().formatHex(key.toArray());
                keyBytes += model.putIfAbsent(name, number) == null ? key.size() : 0;

                assertThat(set.add(key, number)).isEqualTo(model.get(name));
            }
            assertThat(set.size()).isEqualTo(model.size());
            assertThat(set.bytes()).isBetween(keyBytes + 24L * model.size(), keyBytes + 32L * model.size());

            Map<String, Integer> drained = new LinkedHashMap<>();
            set.drain((bytes, number) -> drained.put(HexFormat.of().formatHex(bytes), number));
            assertThat(drained).isEqualTo(model);
        }
    }
}
