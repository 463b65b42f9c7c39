package dev.rowan.page;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One command's private copies of the pages that it changes. Nobody sees them until the pager commits it, so undoing
 * it is forgetting them. Owned by the engine thread.
 *
 * <p>Copies that outgrow memory are evicted. A page past the old end of the file goes straight to its place there, as
 * nothing durable or published can reach it. Any other goes to the spill file.
 */
public final class Transaction implements Pages, AutoCloseable {
    /** A page's new image, and its committed one unless that is new or has been preserved already. */
    record Draft(byte[] image, byte @Nullable [] before) {}

    private final Images images;
    private final History history;
    private final Spill spill;
    private final DataFile file;
    private final int pageBytes;
    private final int maxDrafts;
    private final int firstUnreachable;
    private final Map<Integer, Draft> drafts = new LinkedHashMap<>(16, 0.75f, true);
    private final SlotMap spilled = new SlotMap();
    private final FreeList freeList;
    private int pages;
    private int formatVersion;
    private boolean evicted;

    Transaction(Pager.Parts parts, Space space, int formatVersion, int firstUnreachable, int maxDrafts) {
        this.images = parts.images();
        this.history = parts.history();
        this.spill = parts.spill();
        this.file = parts.file();
        this.pageBytes = parts.pageBytes();
        this.firstUnreachable = firstUnreachable;
        this.maxDrafts = maxDrafts;
        this.pages = space.pages();
        this.formatVersion = formatVersion;
        this.freeList = new FreeList(space);
    }

    @Override
    public byte[] read(int page) {
        Draft draft = drafts.get(page);
        if (draft != null) {
            return draft.image();
        }
        byte[] own = readEvicted(page);
        if (own == null) {
            return images.latest(page);
        }
        if (drafts.size() < 2 * maxDrafts) {
            drafts.put(page, new Draft(own, null));
        }
        return own;
    }

    /** The page's image, to be changed in place until the next {@link #trim}. */
    public byte[] edit(int page) {
        Draft draft = drafts.get(page);
        if (draft == null) {
            byte[] own = readEvicted(page);
            byte[] before = own == null ? images.latest(page) : null;
            draft = new Draft(own != null ? own : requireNonNull(before).clone(), before);
            drafts.put(page, draft);
        }
        return draft.image();
    }

    /** Takes a free page, or else grows the file. The page is all zeros. */
    public int allocate() {
        int page = freeList.take(this);
        if (page != NONE) {
            blank(page);
            return page;
        }
        if (pages == Integer.MAX_VALUE - Disk.SECTOR_BYTES) {
            throw new DiskException(DiskException.Kind.FULL, DataFile.NAME + " has run out of page numbers", null);
        }
        drafts.put(pages, new Draft(new byte[pageBytes], null));
        return pages++;
    }

    public void free(int page) {
        freeList.add(this, page);
    }

    /** Evicts copies if there are too many. Call it only while holding no image from {@link #edit}. */
    public void trim() {
        if (drafts.size() > maxDrafts) {
            evict(drafts.size() - maxDrafts * 3 / 4);
        }
    }

    public int formatVersion() {
        return formatVersion;
    }

    /** The header holds the version, so the transaction must then commit by checkpoint. */
    public void raiseFormatVersion(int version) {
        formatVersion = Math.max(formatVersion, version);
    }

    /** Whether it has outgrown memory, and so can commit only by checkpoint. */
    public boolean isLarge() {
        return evicted;
    }

    public boolean hasChanges() {
        return evicted || !drafts.isEmpty();
    }

    @Override
    public int pageBytes() {
        return pageBytes;
    }

    @Override
    public Space space() {
        return new Space(pages, freeList.head(), freeList.size());
    }

    /** Gives back the disk space of evicted pages, other than those that a commit has made part of the file. */
    @Override
    public void close() {
        if (evicted) {
            for (int page : spilled.pages()) {
                spill.release(spilled.get(page));
            }
            file.space().shrink(Long.MAX_VALUE);
        }
    }

    /** The page as zeros. Its old contents are of no use, so damage in them does not matter. */
    byte[] blank(int page) {
        byte[] image;
        try {
            image = edit(page);
        } catch (CorruptException e) {
            image = new byte[pageBytes];
            drafts.put(page, new Draft(image, new byte[pageBytes]));
        }
        Arrays.fill(image, (byte) 0);
        return image;
    }

    Map<Integer, Draft> drafts() {
        return drafts;
    }

    SlotMap spilled() {
        return spilled;
    }

    /** Evicts the least recently used copies. */
    void evict(int count) {
        evicted = true;
        int[] victims = drafts.keySet().stream()
                .limit(count)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        WriteRun home = new WriteRun(file.file());
        for (int page : victims) {
            Draft draft = requireNonNull(drafts.remove(page));
            if (page >= firstUnreachable) {
                home.writePage(page, draft.image());
            } else {
                spill(page, draft);
            }
        }
        home.flush();
    }

    private void spill(int page, Draft draft) {
        if (draft.before() != null) {
            history.preserveOnDisk(page, draft.before());
        }
        int slot = spilled.get(page);
        if (slot == SlotMap.ABSENT) {
            spilled.put(page, spill.store(page, draft.image()));
        } else {
            spill.overwrite(slot, page, draft.image());
        }
    }

    private byte @Nullable [] readEvicted(int page) {
        if (page <= 0 || page >= pages) {
            space().requireInside(page);
        }
        if (!evicted) {
            return null;
        }
        if (page >= firstUnreachable) {
            return file.read(page);
        }
        int slot = spilled.get(page);
        return slot == SlotMap.ABSENT ? null : spill.read(slot, page);
    }
}
