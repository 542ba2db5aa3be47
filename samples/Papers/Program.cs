using System.CommandLine;
using Papers;

Option<bool> quick = new("--quick")
{
    Description = "Few runs and the smallest dimension; for acceptance, the cheaper rules.",
    Recursive = true,
};
Option<DirectoryInfo> data = new("--data")
{
    Description = "The CEC 2017 organisers' files. Without them those results cannot be compared.",
    Recursive = true,
};
Option<DirectoryInfo> keep = new("--keep")
{
    Description = "A folder for finished runs, which are then not run again, and for HTML reports.",
    Recursive = true,
};
Option<int> threads = new("--threads")
{
    Description = "The runs under way at once.",
    DefaultValueFactory = _ => Environment.ProcessorCount,
    Recursive = true,
};
Option<int?> runs = new("--runs") { Description = "At most this many runs per cell of a paper's tables.", Recursive = true };
Option<int[]> dimensions = new("--dimensions")
{
    Description = "Only these of a paper's dimensions.",
    AllowMultipleArgumentsPerToken = true,
    Recursive = true,
};
var root = new RootCommand("Reruns the experiments of five papers and prints our figures beside the published ones.")
{
    quick,
    data.AcceptExistingOnly(),
    keep,
    threads,
    runs,
    dimensions,
};

Add("mmke", "CEC 2017, the producers, four designs and the optimal power flow.", CecPapers.Mmke);
Add("mtv-woa", "CEC 2017, the adapted variants and five designs.", CecPapers.MtvWoa);
Add("kma", "The 23 classic functions, up to 1,000 variables.", ClassicPapers.Kma);
Add("mla", "The 23 classic functions and both sensitivity tables.", ClassicPapers.Mla);
Add("ma-plus", "Twelve functions at 30, 60 and 90 variables.", ClassicPapers.MaPlus);
Add("defaults", "The algorithms with their default settings: five designs, and origin bias.", Defaults.Run);
Add("acceptance", "Checks each algorithm against the bands that tell it from its misreadings. Exits with 1 if one fails.", Acceptance.Run);
return root.Parse(args).Invoke();

void Add(string name, string description, Action<Lab> experiment)
{
    var command = new Command(name, description);
    command.SetAction(line =>
    {
        var lab = new Lab(
            line.GetValue(quick),
            line.GetValue(data)?.FullName,
            line.GetValue(keep)?.FullName,
            line.GetValue(threads),
            line.GetValue(runs),
            line.GetValue(dimensions) ?? []);
        try
        {
            experiment(lab);
            return lab.HasFailed ? 1 : 0;
        }
        catch (Exception fault) when (fault is ArgumentException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    });
    root.Add(command);
}
