namespace DslOpt.Recording;

// A static function of numbers that reads no static state always gives the same, so a long one is read once for each set of arguments.
internal sealed partial class Interpreter
{
    /// <summary>A call of fewer steps is read again in about the time that storing it takes.</summary>
    private const int FewestStepsRecalled = 8;

    /// <summary>About ten megabytes.</summary>
    private const int MostRecalled = 100_000;

    private readonly Dictionary<(Callee, long, long, long), Value> recalled = [];
    private long usesOfStaticState;

    private Value EnterOrRecall(Callee callee, ReadOnlySpan<Value> arguments)
    {
        Span<long> bits = stackalloc long[Callee.MostNumbers];
        for (var k = 0; k < arguments.Length; k++)
        {
            if (arguments[k] is not { IsNumber: true, IsSymbol: false })
            {
                return EnterAfresh(callee, arguments, isFromSite: false, replaced: null);
            }

            bits[k] = arguments[k].Bits;
        }

        var key = (callee, bits[0], bits[1], bits[2]);
        if (recalled.TryGetValue(key, out var known))
        {
            return known;
        }

        var (firstStep, earlierUses) = (steps, usesOfStaticState);
        var result = EnterAfresh(callee, arguments, isFromSite: false, replaced: null);
        var isPure = usesOfStaticState == earlierUses && result is { IsNumber: true, IsSymbol: false };
        if (isPure && steps - firstStep >= FewestStepsRecalled && recalled.Count < MostRecalled)
        {
            recalled[key] = result;
        }

        return result;
    }
}
