using System.Globalization;
using System.Runtime.InteropServices;
using DslOpt.Cli;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;

// Output, and what a model formats or parses, is the same in every culture.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;

var cache = CompileCache.ForUser();
cache.SpeedUpStart(args);
var terminal = Terminal.OfConsole();

// What the model's own code prints must not end up in JSON or CSV.
Console.SetOut(Console.Error);

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Run(args, new Session(terminal, cache, stop.Token));

// The first signal ends the run with the best so far; a second ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
