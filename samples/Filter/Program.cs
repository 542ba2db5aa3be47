using DslOpt;
using DslOpt.Storage;
using Filter;

if (!LowPass.Spice.IsInstalled)
{
    Console.Error.WriteLine("This sample needs ngspice on the PATH. On Debian or Ubuntu: sudo apt-get install ngspice");
    return 2;
}

// Stop it at any moment and run it again: it resumes.
var journal = new SqliteJournal(args is [var path] ? path : "low-pass.db");
try
{
    var result = new LowPass().Solve(new() { Journal = journal, MaxEvaluations = 150, Threads = Environment.ProcessorCount });
    Console.WriteLine(result);
    Console.WriteLine($"{journal.Reused} evaluations came from {journal.Path}.");
    return result.IsFeasible ? 0 : 1;
}
catch (JournalException refusal)
{
    Console.Error.WriteLine(refusal.Message);
    return 2;
}
