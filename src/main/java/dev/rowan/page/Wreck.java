package dev.rowan.page;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import java.util.Arrays;
import org.apiguardian.api.API;

/** Gives a copy of a damaged data file what opening it needs: a header, and the length that this names. */
@API(status = API.Status.INTERNAL)
public final class Wreck {
    /** So many pages are tried for each page size, as the first few may be damaged too. */
    private static final int PAGES_TRIED = 64;

    private Wreck() {}

    /** A guessed header comes without a free list, so a page that no tree has may be a freed one. */
    public record Opened(Header header, boolean isGuessed) {}

    /** Throws if a checkpoint was cut short and its journal is damaged, as old pages could not be told from new. */
    public static Opened makeOpenable(Disk disk) {
        try (DiskFile file = disk.open(DataFile.NAME)) {
            Journal.recover(disk, file);
            byte[] start = new byte[Header.MAX_PAGE_BYTES];
            int length = file.read(0, start, 0, start.length);
            int pageBytes = pageBytes(file);
            Header header;
            boolean sound = Checksum.matches(0, Arrays.copyOf(start, pageBytes));
            if (sound) {
                header = Header.decode(start, length, Long.MAX_VALUE, DataFile.NAME);
            } else {
                header = Header.guess(start, pageBytes, (int) (file.size() / pageBytes));
                Pager.writeHeader(file, header);
            }
            if (file.size() < header.fileBytes()) {
                file.write(header.fileBytes() - 1, new byte[1], 0, 1);
            }
            return new Opened(header, !sound);
        }
    }

    private static int pageBytes(DiskFile file) {
        for (int page = 0; page < PAGES_TRIED; page++) {
            for (int bytes = Header.MIN_PAGE_BYTES; bytes <= Header.MAX_PAGE_BYTES; bytes *= 2) {
                byte[] image = new byte[bytes];
                if (file.read((long) page * bytes, image, 0, bytes) == bytes && Checksum.matches(page, image)) {
                    return bytes;
                }
            }
        }
        throw new CannotOpenException(DataFile.NAME + " has no page of Rowan's at its start, so nothing can be saved");
    }
}
