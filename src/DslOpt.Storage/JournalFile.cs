using System.Diagnostics;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DslOpt.Storage;

/// <summary>The SQLite file: its format, its one writer, when it is flushed, and what its errors mean. For one thread at a time.</summary>
internal sealed class JournalFile : IDisposable
{
    private const int Format = 1;

    // "DslO" in ASCII, in the header field that SQLite keeps for the purpose.
    private const int ApplicationId = 0x44736C4F;
    private const int NoCheckpointOnClose = 1006;
    private const int BusySeconds = 5;

    // Every commit survives the end of the process. This share of the time goes to making it survive a power cut too.
    private const double FlushShare = 0.01;

    private readonly SqliteConnection connection;
    private readonly bool hadLog;
    private readonly long opened = Stopwatch.GetTimestamp();
    private FileStream? writerLock;
    private TimeSpan flushing;
    private bool isWriting;

    private JournalFile(string path, SqliteOpenMode mode)
    {
        (Path, hadLog) = (path, File.Exists(Resolve(path) + "-wal"));
        connection = new(
            new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = BusySeconds }.ToString());
    }

    public string Path { get; }

    public long LastRow => raw.sqlite3_last_insert_rowid(connection.Handle);

    /// <summary>The full path with a link followed, as SQLite does to place its log.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(true)!.FullName : System.IO.Path.GetFullPath(path);

    public static bool IsDatabase(string path)
    {
        var mark = "SQLite format 3\0"u8;
        if (new FileInfo(Resolve(path)) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        Span<byte> start = stackalloc byte[mark.Length];
        return start[..RandomAccess.Read(file, start, 0)].SequenceEqual(mark);
    }

    // A read-only connection would leave SQLite's two side files behind.
    public static JournalFile OpenToRead(string path) => File.Exists(path)
        ? new JournalFile(path, SqliteOpenMode.ReadWrite).Connect(null)
        : throw new JournalException($"There is no journal at {path}.");

    /// <summary>Changes nothing in the file until <see cref="BeginWriting"/>.</summary>
    public static JournalFile OpenToWrite(string path, int? maxPages)
    {
        var writerLock = Lock(path);
        try
        {
            // SQLite gives its side files the permissions of this one.
            if (!System.IO.Path.Exists(Resolve(path)))
            {
                OwnerOnlyFile.OpenOrCreate(Resolve(path)).Dispose();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            writerLock.Dispose();
            throw Unwritable(path, error);
        }

        return new JournalFile(path, SqliteOpenMode.ReadWriteCreate) { writerLock = writerLock }.Connect(maxPages);
    }

    public SqliteCommand Command(string sql, params ReadOnlySpan<object?> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var value in values)
        {
            command.Parameters.AddWithValue($"?{command.Parameters.Count + 1}", value ?? DBNull.Value);
        }

        return command;
    }

    public object? Execute(string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(sql, values);
        return command.ExecuteScalar();
    }

    public bool HasTable(string name) => Execute("SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ?1", name) is not null;

    /// <summary>Runs <paramref name="prepare"/> as one transaction, which also marks a new file as a journal.</summary>
    public void BeginWriting(Action prepare)
    {
        Execute("BEGIN IMMEDIATE");
        Execute($"PRAGMA application_id = {ApplicationId}");
        Execute($"PRAGMA user_version = {Format}");
        prepare();
        Execute("COMMIT");
        Execute("PRAGMA journal_mode = WAL");
        Execute("PRAGMA synchronous = NORMAL");
        isWriting = true;
    }

    /// <summary>Commits one statement. Slow evaluations are each flushed to the disk; of quick ones, as many as the time allows.</summary>
    public void Commit(SqliteCommand command)
    {
        if (flushing > FlushShare * Stopwatch.GetElapsedTime(opened))
        {
            command.ExecuteNonQuery();
            return;
        }

        var started = Stopwatch.GetTimestamp();
        Execute("PRAGMA synchronous = FULL");
        command.ExecuteNonQuery();
        Execute("PRAGMA synchronous = NORMAL");
        flushing += Stopwatch.GetElapsedTime(started);
    }

    public JournalException Damaged(string detail, Exception? cause = null) =>
        new($"The journal {Path} is damaged: {detail}. Restore a copy, or start a new file.", cause);

    public JournalException DamagedRow(string table, long row) =>
        new($"The journal {Path} is damaged: row {row} of {table} does not match its checksum. Restore a copy, "
            + "or delete that row to have it done again.");

    public void Guard(Action action) => Guard(() =>
    {
        action();
        return 0;
    });

    /// <summary>Turns SQLite's errors into ones that a user can act on.</summary>
    public T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (SqliteException error)
        {
            throw error.SqliteErrorCode switch
            {
                raw.SQLITE_NOTADB => Foreign(error),
                raw.SQLITE_FULL =>
                    new($"The disk that holds the journal {Path} is full. What was stored is safe: "
                        + $"free some space and run again to resume.", error),
                raw.SQLITE_BUSY or raw.SQLITE_LOCKED =>
                    new($"Another program is writing to the journal {Path}. Close it and run again to resume.", error),
                raw.SQLITE_READONLY or raw.SQLITE_CANTOPEN or raw.SQLITE_PERM =>
                    new($"The journal {Path} cannot be written. Check that it is a file, and the permissions of it and its folder.", error),
                raw.SQLITE_IOERR =>
                    new($"Reading or writing the journal {Path} failed; its disk may be full. What was stored is safe: "
                        + $"run again to resume.", error),
                _ => Damaged(error.Message.TrimEnd('.'), error),
            };
        }
    }

    public void Dispose()
    {
        // Closing would fold a killed run's log into the file, and a file that was refused must stay as it was.
        if (!isWriting && hadLog && connection.Handle is { } handle)
        {
            raw.sqlite3_db_config(handle, NoCheckpointOnClose, 1, out _);
        }

        connection.Dispose();
        writerLock?.Dispose();
    }

    /// <summary>
    /// SQLite's own locks last one transaction, so a side file is held for the run. The system frees it if the process dies.
    /// </summary>
    private static FileStream Lock(string path)
    {
        var lockPath = Resolve(path) + "-lock";
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(lockPath)!);
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(lockPath))
        {
            throw new JournalException(
                $"Another run is writing to the journal {path}. Wait for it to end, or give this run a file of its own.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(path, error);
        }
    }

    private static JournalException Unwritable(string path, Exception error) =>
        new($"The journal {path} cannot be written: {error.Message}", error);

    private JournalException Foreign(Exception? cause = null) =>
        new($"{Path} is not a DslOpt journal, or its first bytes are damaged. Name a journal or a new file.", cause);

    private JournalFile Connect(int? maxPages)
    {
        try
        {
            Guard(() =>
            {
                connection.Open();
                CheckFormat();
                if (maxPages is not null)
                {
                    Execute($"PRAGMA max_page_count = {maxPages}");
                }
            });
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void CheckFormat()
    {
        // Reading comes first, because it rolls back a creation that was cut short, which leaves an empty file.
        var (application, format) = ((long)Execute("PRAGMA application_id")!, (long)Execute("PRAGMA user_version")!);
        if (new FileInfo(Resolve(Path)).Length == 0)
        {
            return;
        }

        if (application != ApplicationId)
        {
            throw Foreign();
        }

        if (format > Format)
        {
            throw new JournalException(
                $"The journal {Path} has format {format}, and this release reads up to format {Format}. Update DslOpt to open it.");
        }

        if (writerLock is not null && Execute("PRAGMA quick_check(1)") is string verdict and not "ok")
        {
            throw Damaged(verdict.Split('\n')[^1]);
        }
    }
}
