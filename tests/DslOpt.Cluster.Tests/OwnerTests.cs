namespace DslOpt.Cluster.Tests;

public class OwnerTests : Farm
{
    [Fact]
    public async Task TheDefaultClusterRefusesAClientThatKnowsTheWorkersButNotTheSecret()
    {
        var hosted = new Strut();
        await Start(Settings, hosted);
        var stranger = Settings with { Folder = Path.Combine(Settings.Folder, "stranger"), Patience = TimeSpan.FromSeconds(2) };
        Directory.CreateDirectory(stranger.Folder);
        File.Copy(Settings.MembersFile, stranger.MembersFile);
        var refusal = await Assert.ThrowsAsync<ClusterException>(() => new Strut().SolveAsync(Plain with { Workers = Client(stranger) }));

        Assert.Contains("as the same user", refusal.Message);
        Assert.Empty(hosted.Log);
        Assert.Equal(1, new Strut().Solve(Plain with { Workers = Client(), MaxEvaluations = 1 }).Evaluations);
    }

    [Fact]
    public void TheSecretIsMadeOnceAndMustStayItsOwnersAlone()
    {
        Assert.Equal(OwnerSecret.LoadOrCreate(Settings.SecretFile).RawData, OwnerSecret.LoadOrCreate(Settings.SecretFile).RawData);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Settings.SecretFile));
            File.SetUnixFileMode(Settings.SecretFile, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.OtherRead);
            Assert.Contains(
                "open to other users", Assert.Throws<ClusterException>(() => OwnerSecret.LoadOrCreate(Settings.SecretFile)).Message);
        }
    }
}
