using System.Globalization;
using System.Text.Json;

namespace DslOpt.Cluster.Hosting;

/// <summary>
/// Orleans' membership table for one machine, in a file. Orleans' own table for that lives inside the first worker, and would
/// take the cluster down with it.
/// </summary>
internal sealed class FileMembership(string path) : IMembershipTable
{
    private static readonly TimeSpan LockWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(5);

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task DeleteMembershipTableEntries(string clusterId) => Change(table => table with { Rows = [] });

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) =>
        Change(table => table with { Rows = table.Rows.FindAll(row => row.Status != SiloStatus.Dead || row.Alive >= beforeDate) });

    public async Task<MembershipTableData> ReadRow(SiloAddress key) =>
        (await Patiently(Load).ConfigureAwait(false)).Select(row => row.Address == key.ToParsableString());

    public async Task<MembershipTableData> ReadAll() => (await Patiently(Load).ConfigureAwait(false)).Select(_ => true);

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => Put(entry, null, tableVersion);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) => Put(entry, etag, tableVersion);

    public Task UpdateIAmAlive(MembershipEntry entry) => Change(table => table with
    {
        Rows = table.Rows.ConvertAll(row => row.Address == entry.SiloAddress.ToParsableString() && entry.IAmAliveTime > row.Alive
            ? row with { Alive = entry.IAmAliveTime }
            : row),
    });

    private static string Tag(int version) => version.ToString(CultureInfo.InvariantCulture);

    /// <summary>Writes a row only if neither it nor the table has changed since the caller read them.</summary>
    private Task<bool> Put(MembershipEntry entry, string? etag, TableVersion version) => Change(table =>
    {
        var old = table.Rows.Find(row => row.Address == entry.SiloAddress.ToParsableString());
        var row = new Row(
            entry.SiloAddress.ToParsableString(),
            Tag(version.Version),
            entry.Status,
            entry.ProxyPort,
            entry.HostName,
            entry.SiloName,
            entry.StartTime,
            old?.Alive > entry.IAmAliveTime ? old.Alive : entry.IAmAliveTime,
            entry.SuspectTimes?.ConvertAll(vote => new Vote(vote.Item1.ToParsableString(), vote.Item2)) ?? []);
        return old?.Tag == etag && Tag(table.Version) == version.VersionEtag
            ? new(version.Version, [.. table.Rows.Where(other => other.Address != row.Address), row])
            : null;
    });

    private async Task<bool> Change(Func<Table, Table?> change)
    {
        using var held = await Lock().ConfigureAwait(false);
        if (change(await Patiently(Load).ConfigureAwait(false)) is not { } changed)
        {
            return false;
        }

        // Readers take no lock, and a writer may be killed at any moment, so the file is replaced whole.
        using (var next = new FileStream(path + ".new", FileMode.Create, FileAccess.Write))
        {
            await JsonSerializer.SerializeAsync(next, changed).ConfigureAwait(false);

            // Otherwise a power cut could keep the new name and lose the content.
            next.Flush(flushToDisk: true);
        }

        // Windows refuses to replace a file that a reader has open, and to open one that is being replaced.
        return await Patiently(() =>
        {
            File.Move(path + ".new", path, overwrite: true);
            return true;
        }).ConfigureAwait(false);
    }

    /// <summary>Tries again while another process has the file for a moment.</summary>
    internal static async Task<T> Patiently<T>(Func<T> attempt)
    {
        for (var deadline = DateTime.UtcNow + LockWait; ; await Task.Delay(RetryPause).ConfigureAwait(false))
        {
            try
            {
                return attempt();
            }
            catch (Exception busy) when (busy is IOException and not ClusterException or UnauthorizedAccessException
                && DateTime.UtcNow < deadline)
            {
                // The next attempt follows the pause.
            }
        }
    }

    private Task<FileStream> Lock()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return Patiently(() => new FileStream(path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None));
    }

    private Table Load()
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(file);

            // A crash can leave a file empty, or full of zeros. It lists no worker.
            var text = reader.ReadToEnd().Trim('\0');
            return string.IsNullOrWhiteSpace(text) ? new(0, [])
                : JsonSerializer.Deserialize<Table>(text) is { Rows: not null } table ? table : throw new JsonException();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return new(0, []);
        }
        catch (JsonException)
        {
            // Callers show the innermost message, so the parser's is left out.
            throw new ClusterException($"{path} is not a list of workers. Stop the cluster's workers and delete it.");
        }
    }

    private sealed record Table(int Version, List<Row> Rows)
    {
        public MembershipTableData Select(Predicate<Row> isWanted) =>
            new(Rows.FindAll(isWanted).ConvertAll(row => Tuple.Create(row.ToEntry(), row.Tag)), new TableVersion(Version, Tag(Version)));
    }

    private sealed record Vote(string By, DateTime At);

    private sealed record Row(
        string Address,
        string Tag,
        SiloStatus Status,
        int ClientPort,
        string Host,
        string Name,
        DateTime Started,
        DateTime Alive,
        List<Vote> Votes)
    {
        public MembershipEntry ToEntry() => new()
        {
            SiloAddress = SiloAddress.FromParsableString(Address),
            Status = Status,
            ProxyPort = ClientPort,
            HostName = Host,
            SiloName = Name,
            StartTime = Started,
            IAmAliveTime = Alive,
            SuspectTimes = Votes.ConvertAll(vote => Tuple.Create(SiloAddress.FromParsableString(vote.By), vote.At)),
        };
    }
}
