package dev.rowan.bench;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** SQLite through JDBC, with a write-ahead log that is synced at every commit. */
final class EmbeddedSqlite implements Embedded {
    private final Connection connection;

    EmbeddedSqlite(Path folder) throws SQLException {
        connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("t.db")
                + "?journal_mode=WAL&synchronous=FULL&cache_size=-" + Lab.CACHE_MEBIBYTES * 1024);
        execute("CREATE TABLE t (id INTEGER PRIMARY KEY, username TEXT NOT NULL, email TEXT NOT NULL)");
    }

    @Override
    public void commit(int[] ids) throws SQLException {
        execute("BEGIN");
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?, ?, ?)")) {
            for (int id : ids) {
                insert.setLong(1, id);
                insert.setString(2, Rows.username(id));
                insert.setString(3, Rows.email(id));
                insert.addBatch();
            }
            insert.executeBatch();
        }
        execute("COMMIT");
    }

    @Override
    public void checkpoint() throws SQLException {
        execute("PRAGMA wal_checkpoint(TRUNCATE)");
    }

    @Override
    public long get(int[] ids) throws SQLException {
        execute("BEGIN");
        long sum = 0;
        try (PreparedStatement select = connection.prepareStatement("SELECT * FROM t WHERE id = ?")) {
            for (int id : ids) {
                select.setLong(1, id);
                sum += sum(select);
            }
        }
        execute("COMMIT");
        return sum;
    }

    @Override
    public long scan() throws SQLException {
        try (PreparedStatement select = connection.prepareStatement("SELECT * FROM t")) {
            return sum(select);
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private static long sum(PreparedStatement select) throws SQLException {
        long sum = 0;
        try (ResultSet rows = select.executeQuery()) {
            while (rows.next()) {
                sum += rows.getLong(1) + rows.getBytes(2).length + rows.getBytes(3).length;
            }
        }
        return sum;
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
