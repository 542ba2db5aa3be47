namespace DslOpt.Storage.Tests;

public class RefusalTests : Scratch
{
    [Theory]
    [InlineData("x")]
    [InlineData("Width,Mass\n1,2\n")]
    [InlineData("SQLite format 3\0 and then something else altogether, which goes on for longer than the hundred bytes of a header")]
    public void AForeignFileIsRefused(string content)
    {
        File.WriteAllText(FilePath, content);

        Assert.Contains("not a DslOpt journal", Refusal(() => new Bracket().Solve(Journalled)));
    }

    [Fact]
    public void AnotherProgramsDatabaseIsRefused()
    {
        Query("PRAGMA journal_mode = WAL");
        Query("CREATE TABLE evaluations (mark)");

        Assert.Contains("not a DslOpt journal", Refusal(() => new Bracket().Solve(Journalled)));
        Assert.Contains("not a DslOpt journal", Refusal(() => new SqliteJournal(FilePath).ExportCsv(TextWriter.Null)));
    }

    [Fact]
    public void ANewerFormatIsRefused()
    {
        new Bracket().Solve(Journalled);
        Query("PRAGMA user_version = 2");

        Assert.Contains("has format 2, and this release reads up to format 1", Refusal(() => new Bracket().Solve(Journalled)));
    }

    [Fact]
    public void ACutOrOverwrittenFileIsRefused()
    {
        new Bracket().Solve(Journalled);
        var whole = File.ReadAllBytes(FilePath);
        foreach (var broken in new[]
        {
            whole[..(whole.Length / 2)],
            whole[..^100],
            [.. whole[..^4096], .. new byte[4096]],
            [.. whole[..200], .. new byte[whole.Length - 200]],
        })
        {
            File.WriteAllBytes(FilePath, broken);
            Assert.Contains("damaged", Refusal(() => new Bracket().Solve(Journalled)));
        }
    }

    [Fact]
    public void NoFlippedBitChangesTheResult()
    {
        var expected = Print(new Bracket().Solve(Journalled));
        var (whole, random, refused) = (File.ReadAllBytes(FilePath), new Random(1), 0);
        for (var trial = 0; trial < 80; trial++)
        {
            var broken = whole.ToArray();
            broken[random.Next(broken.Length)] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(FilePath, broken);
            try
            {
                Assert.Equal(expected, Print(new Bracket().Solve(Journalled)));
            }
            catch (JournalException)
            {
                Assert.Equal(broken, File.ReadAllBytes(FilePath));
                refused++;
            }
        }

        Assert.InRange(refused, 5, 79);
    }

    [Fact]
    public void ADamagedRowIsNamedAndDeletingItIsTheCure()
    {
        var expected = Print(new Bracket().Solve(Journalled));
        Query("UPDATE evaluations SET _readings = zeroblob(40) WHERE id = 17");

        Assert.Contains("row 17", Refusal(() => new Bracket().Solve(Journalled)));
        Query("DELETE FROM evaluations WHERE id = 17");
        Assert.Equal(expected, Print(new Bracket().Solve(Journalled)));
    }

    [Fact]
    public void AFullDiskStopsTheRunAndItResumes()
    {
        var options = Plain with { MaxEvaluations = 500 };
        var full = new Bracket();
        var thrown = Assert.Throws<JournalException>(() =>
            full.Solve(options with { Journal = new SqliteJournal(FilePath) { MaxPages = 8 } }));
        var journal = new SqliteJournal(FilePath);

        Assert.Contains("is full", thrown.Message);
        Assert.Equal(Print(new Bracket().Solve(options)), Print(new Bracket().Solve(options with { Journal = journal })));
        Assert.Equal(full.Log.Count - 1, journal.Reused);
    }

    [Fact]
    public void ASecondWriterIsRefusedAndTheFirstGoesOn()
    {
        Exception second = null;
        var export = new StringWriter();
        void Intrude()
        {
            second = Record.Exception(() => new Bracket().Solve(Journalled));
            new SqliteJournal(FilePath).ExportCsv(export);
        }

        var first = new Bracket { OnCall = calls => (calls == 10 ? Intrude : (Action)null)?.Invoke() };

        Assert.Equal(60, first.Solve(Journalled).Evaluations);
        Assert.Contains("Another run is writing", Assert.IsType<JournalException>(second).Message);
        Assert.Equal(1 + 9, export.ToString().Count(character => character == '\n'));
        Assert.Equal((long)first.Log.Count - Bracket.LastCheck, Query("SELECT count(*) FROM evaluations"));
    }

    [Fact]
    public void AMissingFolderIsMadeAndAFolderIsNoJournal()
    {
        var path = Path.Combine(Folder, "new; Mode=Memory", "it's ü.db");
        new Bracket().Solve(Plain with { Journal = new SqliteJournal(path) });

        Assert.True(File.Exists(path));
        Assert.Contains("cannot be written", Assert.Throws<JournalException>(() =>
            new Bracket().Solve(Plain with { Journal = new SqliteJournal(Path.GetDirectoryName(path)) })).Message);
    }
}
