package dev.rowan.page;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What part of a transaction did to the pages, each in the order that it happened.
 *
 * @param changed the committed images of the pages that it changed
 * @param freed the pages that it gave up, which are not on the free list: their fate is the caller's
 */
public record Footprint(Map<Integer, byte[]> changed, List<Integer> allocated, List<Integer> freed) {
    Footprint() {
        this(new LinkedHashMap<>(), new ArrayList<>(), new ArrayList<>());
    }
}
