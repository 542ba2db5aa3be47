using System.Reflection;
using DslOpt.Blocks;

namespace DslOpt.Recording;

/// <summary><see cref="Equations"/> and Math.NET's root finders, as blocks that run the same routine on a recorded function.</summary>
internal static class EquationIntrinsics
{
    public static Intrinsic? For(Callee callee)
    {
        var (owner, method) = (callee.Owner.Type, callee.Method);
        if (owner == typeof(Equations) && method.IsPublic)
        {
            return callee.Name == nameof(Equations.Integrate) ? Integrate : (run, x) => FindRoot(run, callee, x, typeof(AnalysisException));
        }

        var isOfMathNet = owner.Namespace is "MathNet.Numerics.RootFinding" or "MathNet.Numerics";
        var findsRoot = isOfMathNet && method is { IsStatic: true, IsPublic: true }
            && (callee.Name.Contains("FindRoot", StringComparison.Ordinal) || callee.Name is "OfFunction" or "OfFunctionDerivative");
        return findsRoot ? (run, x) => FindRoot(run, callee, x, MathNetFailure()) : null;
    }

    /// <summary>Apart, so that Math.NET is loaded only if it is used.</summary>
    private static Type MathNetFailure() => typeof(MathNet.Numerics.NonConvergenceException);

    private static Value? Integrate(Interpreter run, ReadOnlySpan<Value> arguments)
    {
        var (slope, start, times) = (arguments[0], run.NodesIn(arguments[1]), run.NodesIn(arguments[2]));
        var (body, captured) = run.RecordFunction(
            1 + start.Length, x => run.NodesIn(Call(run, slope, run.Choices.ValueOf(x[0], Kind.Double), run.ArrayOf(x.AsSpan(1)))));
        RequireSquare(body, start.Length);
        int[] inputs = [.. captured, .. start, .. times];
        int[] moving = [.. Enumerable.Range(0, inputs.Length).Where(k => !run.Graph.IsConstant(inputs[k], out _))];
        var states = run.Solve(new IntegrationBlock(body, times.Length, moving), inputs, typeof(AnalysisException));
        Value[] rows = [.. Enumerable.Range(0, times.Length).Select(k => run.ArrayOf(states.AsSpan(k * start.Length, start.Length)))];
        return Value.Reference(run.Memory.NewArray(Shape.Of(typeof(double[][])), rows));
    }

    /// <summary>The parameters are functions, then numbers or a start, and last perhaps a place for the root.</summary>
    private static Value FindRoot(Interpreter run, Callee callee, ReadOnlySpan<Value> arguments, Type failure)
    {
        var (types, isSystem) = (callee.Parameters, callee.Parameters[1] == typeof(double[]));
        var size = isSystem ? run.NodesIn(arguments[1]).Length : 1;
        var (bodies, captured, numbers) = (new List<Body>(), new List<int>(), new List<int>());
        for (var k = 0; k < types.Length && !types[k].IsByRef; k++)
        {
            var argument = arguments[k];
            if (!Shape.Of(types[k]).IsDelegate)
            {
                numbers.AddRange(types[k].IsArray ? run.NodesIn(argument) : [run.Choices.NodeOf(argument)]);
                continue;
            }

            var (body, own) = run.RecordFunction(size, x => isSystem
                ? run.NodesIn(Call(run, argument, run.ArrayOf(x)))
                : [run.Choices.NodeOf(Call(run, argument, run.Choices.ValueOf(x[0], Kind.Double)))]);
            RequireSquare(body, size);
            bodies.Add(body);
            captured.AddRange(own);
        }

        var block = new RootBlock([.. bodies], (functions, given) => Run(callee.Method, types, functions, given, size));
        Value RootOf(int[] outputs) => isSystem ? run.ArrayOf(outputs) : run.Choices.ValueOf(outputs[0], Kind.Double);

        if (!types[^1].IsByRef)
        {
            return RootOf(run.Solve(block, [.. captured, .. numbers], failure));
        }

        var (hasAnswer, root) = run.Add(block, [.. captured, .. numbers]);
        run.Memory.Save(arguments[^1], RootOf(root));
        return run.Choices.Truth(hasAnswer);
    }

    private static double[] Run(MethodBase finder, Type[] types, BoundBody[] functions, double[] numbers, int size)
    {
        var (arguments, next) = (new object?[types.Length], 0);
        for (var k = 0; k < types.Length && !types[k].IsByRef; k++)
        {
            var f = k < functions.Length ? functions[k] : null;
            arguments[k] = types[k] == typeof(Func<double, double>) ? new Func<double, double>(x => f!.Call([x])[0])
                : types[k] == typeof(Func<double[], double[]>) ? new Func<double[], double[]>(x => f!.Call(x))
                : types[k].IsArray ? numbers[next..(next += size)]
                : Convert.ChangeType(numbers[next++], types[k], null);
        }

        var result = finder.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
        var root = result is not bool hasFound ? result : hasFound ? arguments[^1] : throw new AnalysisException("There is no root.");
        return root as double[] ?? [(double)root!];
    }

    private static Value Call(Interpreter run, Value function, params ReadOnlySpan<Value> arguments) =>
        run.CallDelegate([function, .. arguments]) is { Kind: not Kind.Ended } result ? result : throw new PathEndedException();

    private static void RequireSquare(Body body, int unknowns)
    {
        if (body.Results.Length != unknowns)
        {
            throw new UnreadException(new("gets more or fewer values than it has unknowns", "return one for each"));
        }
    }
}
