namespace DslOpt.Recording;

/// <summary>The paths that wait at an instruction or have returned, or a call there that has paused.</summary>
internal sealed class Waiting(int rank, int target)
{
    /// <summary>So many exits of a loop wait for its end, and their choices then nest as in the source.</summary>
    private const int MostApart = 1024;

    /// <summary>Later ones are joined so many at a time, since each holds on to all that its pass has written.</summary>
    private const int PathsPerRun = 16;

    private int settled = MostApart;

    public int Rank => rank;

    public int Target => target;

    public List<Path> Paths { get; } = new(capacity: 1);

    public Activation? Paused { get; init; }

    public bool IsCrowded => Paths.Count >= settled + PathsPerRun;

    /// <summary>Makes one path of the latest.</summary>
    /// <param name="open">All paths.</param>
    /// <param name="finished">Locals that none of these will read again.</param>
    public void JoinLatest(Paths open, Store? finished)
    {
        var stack = open.Join(Paths[settled..], finished);
        Paths.RemoveRange(settled, Paths.Count - settled);
        Paths.Add(new(open.Current, stack));
        settled++;
    }
}
