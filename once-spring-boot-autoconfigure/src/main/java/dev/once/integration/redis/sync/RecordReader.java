package dev.once.integration.redis.sync;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Collects the pages of the record that one sync reads, and sees whether they go on from where the node was. */
public final class RecordReader {

    private final List<RecordEntry> entries = new ArrayList<>();
    private Position position;
    private boolean complete = true;

    public RecordReader(Position known) {
        position = known;
    }

    /** The number of the last entry read. */
    public long number() {
        return position.number();
    }

    /**
     * Takes a page, and tells whether another is to be read.
     *
     * @param last where the record ends
     * @param more whether the page ends before that
     */
    public boolean read(String page, Position last, boolean more) {
        if (position.equals(last)) {
            return false;
        }
        List<RecordEntry> read = page.lines()
                .flatMap(line -> Stream.ofNullable(RecordEntry.parse(line)))
                .toList();
        boolean fromStart = position.equals(Position.START);
        if (!fromStart && (read.isEmpty() || !read.get(0).position().equals(position))) {
            restartAt(Position.START);
            return !last.equals(Position.START);
        }
        for (RecordEntry entry : fromStart ? read : read.subList(1, read.size())) {
            if (entry.number() != position.number() + 1) {
                restartAt(entry.position());
            }
            entries.add(entry);
            position = entry.position();
        }
        if (!more && !position.equals(last)) {
            restartAt(last);
        }
        return more;
    }

    private void restartAt(Position next) {
        entries.clear();
        position = next;
        complete = false;
    }

    /** Entries without a gap, up to the end of the record. */
    List<RecordEntry> entries() {
        return entries;
    }

    /** Whether they are all that the node had not read. If not, it fell behind the floor, or Redis lost writes. */
    public boolean isComplete() {
        return complete;
    }
}
