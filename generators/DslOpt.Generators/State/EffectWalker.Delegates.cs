using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Calls through delegates. One that was stored before the evaluation may be any function of its shape in the project.</summary>
internal sealed partial class EffectWalker
{
    private static readonly string[] Appends =
        ["Add", "AddRange", "Enqueue", "Push", "Append", "AppendLine", "Write", "WriteLine", "Report"];

    /// <summary>Captured variables that the result of a stored function depends on.</summary>
    private readonly HashSet<ISymbol> answering = new(SymbolEqualityComparer.Default);

    private readonly Dictionary<ISymbol, List<IOperation>> queries = new(SymbolEqualityComparer.Default);

    /// <summary>Whether the expression only counts, records or logs to a variable, and makes no use of it.</summary>
    private static bool IsReport(IOperation use) => use.Parent switch
    {
        IAssignmentOperation { Parent: IExpressionStatementOperation } assignment => assignment.Target == use,
        IIncrementOrDecrementOperation { Parent: IExpressionStatementOperation } => true,
        IInvocationOperation { Parent: IExpressionStatementOperation } call =>
            call.Instance == use && Appends.Contains(call.TargetMethod.Name),
        IArgumentOperation { Parent: { Parent: IExpressionStatementOperation } call } => IsAtomic(call),
        _ => false,
    };

    private Things MakeDelegate(IDelegateCreationOperation creation)
    {
        var function = heap.New((creation, frame), creation.Type);
        switch (creation.Target)
        {
            case IAnonymousFunctionOperation lambda:
                (function.Function, function.Home) = (lambda.Symbol, frame);
                break;
            case IMethodReferenceOperation group:
                (function.Function, function.Home) = (group.Method, frame);
                heap.Add(function.Targets, frame[group.Instance]);

                // Whoever gets it may call it, even where it is given nothing of interest.
                RunFunction(function, new(null, creation, Things.None, null, []) { Values = [] });
                break;
            default:
                return frame[creation.Target];
        }

        return [function];
    }

    private Things RunDelegates(Things delegates, IMethodSymbol shape, Invocation call)
    {
        var results = new Things();
        foreach (var function in delegates.ToList())
        {
            if (function.Function is not null)
            {
                results.UnionWith(RunFunction(function, call));
            }
            else if (!function.IsNew)
            {
                results.UnionWith(RunStored(function, shape, call));
            }
        }

        return results;
    }

    /// <summary>A library's object may tell its subscribers that it changed, as an ObservableCollection does.</summary>
    private void RaiseEvents(Invocation call)
    {
        foreach (var source in call.Receiver.Where(thing => thing is { IsNew: false, Type: INamedTypeSymbol }).ToList())
        {
            var events = ((INamedTypeSymbol)source.Type!).WithBases().Where(type => !type.IsDeclaredIn(Compilation))
                .SelectMany(type => type.GetMembers().OfType<IEventSymbol>());
            foreach (var handler in events.Select(member => member.Type).OfType<INamedTypeSymbol>())
            {
                if (handler.DelegateInvokeMethod is { } shape)
                {
                    Things[] values = [.. shape.Parameters.Select(parameter => heap.Those([source], parameter.Type))];
                    RunDelegates([heap.Step(source, Steps.Items, handler)], shape, call with { Values = values, Arguments = [] });
                }
            }
        }
    }

    private Things RunFunction(Thing function, Invocation call)
    {
        var method = function.Function!;
        if (method.MethodKind is MethodKind.AnonymousFunction or MethodKind.LocalFunction)
        {
            return RunLocal(method, function.Home!, call);
        }

        return RunGroup(method, function.Targets, call);
    }

    /// <summary>An extension method's receiver is its first argument.</summary>
    private Things RunGroup(IMethodSymbol method, Things targets, Invocation call)
    {
        var isExtension = method.IsExtensionMethod && targets.Count > 0;
        method = isExtension ? method.ReducedFrom ?? method : method;
        var given = isExtension ? call.Values!.Prepend(targets) : call.Values!;
        Things[] values = [.. given.Concat(method.Parameters.Select(_ => Things.None)).Take(method.Parameters.Length)];
        return Call(call with { Method = method, Receiver = isExtension ? Things.None : [.. targets], Instance = null, Values = values });
    }

    /// <summary>The body of a lambda or local function is walked with the body that holds it, so it only needs its arguments.</summary>
    private Things RunLocal(IMethodSymbol function, Frame home, Invocation call)
    {
        if (!home.Declares(function))
        {
            home = EnterStored(function, bodies.Of(function), home.Closures);
        }

        foreach (var (parameter, value) in function.Parameters.Zip(call.Values!, (parameter, value) => (parameter, value)))
        {
            heap.Add(home[parameter], value);
        }

        ReturnArguments(call, parameter => home[function.Parameters[parameter.Ordinal]]);
        return home[function];
    }

    private Things RunStored(Thing function, IMethodSymbol shape, Invocation call)
    {
        var outer = setting;
        var results = new Things();
        foreach (var candidate in project.StoredFunctions(bodies).Where(candidate => MayBeStored(candidate, shape)))
        {
            var method = (candidate.Target as IAnonymousFunctionOperation)?.Symbol
                ?? (candidate.Target as IMethodReferenceOperation)?.Method;
            if (method is null)
            {
                continue;
            }

            // The class's own callbacks are part of the model, whatever they return.
            var isForeign = !IsOwn(bodies.ModelOf(candidate.Syntax).GetEnclosingSymbol(candidate.Syntax.SpanStart) ?? method);
            setting = outer with { OnlyReports = outer.OnlyReports || (isForeign && shape.OnlyReports()) };
            Things closures = [heap.Step(function, Steps.Captured, null, isReportedTo: shape.OnlyReports() && isForeign)];
            if (method.MethodKind is MethodKind.AnonymousFunction or MethodKind.LocalFunction)
            {
                var home = EnterStored(method, candidate.Target as IAnonymousFunctionOperation ?? bodies.Of(method), closures);
                results.UnionWith(RunLocal(method, home, call));
            }
            else
            {
                results.UnionWith(RunGroup(method, method.IsStatic && !method.IsExtensionMethod ? Things.None : closures, call));
            }
        }

        setting = outer;
        return results;
    }

    private bool MayBeStored(IDelegateCreationOperation candidate, IMethodSymbol shape)
    {
        var (own, wanted) = (candidate.Type, shape.ContainingType);
        var fits = own.Is(wanted) || (own?.OriginalDefinition.Is(wanted.OriginalDefinition) == true
            && (own.IsOpen() || wanted.IsOpen() || Compilation.HasImplicitConversion(own, wanted)));

        // A function that is given straight to another problem, or to a library's object, is that one's.
        var holder = candidate.Parent switch
        {
            IAssignmentOperation { Target: IMemberReferenceOperation target } => target.Member,
            IFieldInitializerOperation initialiser => initialiser.InitializedFields[0],
            IPropertyInitializerOperation initialiser => (ISymbol)initialiser.InitializedProperties[0],
            _ => null,
        };
        if (!fits || holder is null)
        {
            return fits;
        }

        return IsOwn(holder)
            ? effects.Used.Contains(holder.OriginalDefinition) || holder is IPropertySymbol && !holder.IsStorage(Compilation)
            : Attributes.Find(holder.ContainingType, Attributes.Problem) is null || effects.Used.Contains(holder.OriginalDefinition);
    }

    private Frame EnterStored(IMethodSymbol? function, IOperation? code, Things closures)
    {
        var home = FrameOf((object?)code ?? function!, "stored", () =>
            new(function?.OriginalDefinition, code is null ? [] : [code], setting));
        heap.Add(home.Closures, closures);
        if (code is not null && !setting.OnlyReports)
        {
            effects.StoredCode.Add(code);
        }

        return home;
    }

    /// <summary>A query or a <c>Lazy</c> that was stored before the evaluation runs its code when it is used.</summary>
    private void RunQueries(ISymbol member, ITypeSymbol? type, Things values)
    {
        if (type?.Name is not ("IEnumerable" or "IOrderedEnumerable" or "Lazy") || !member.IsDeclaredIn(Compilation))
        {
            return;
        }

        var store = Heap.StoreOf(member);
        var sources = queries.TryGetValue(store, out var found) ? found : queries[store] = [.. project.ValuesOf(store, bodies)];
        foreach (var value in values.Where(value => !value.IsNew).ToList())
        {
            Things closures = [heap.Step(heap.Step(value, Steps.Items, null), Steps.Captured, null)];
            sources.ForEach(source => EnterStored(null, source, closures));
        }
    }

    private Things CapturedThis(IOperation reference)
    {
        var use = reference.Parent is IMemberReferenceOperation member && reference is IInstanceReferenceOperation ? member : reference;
        var variable = (use as IMemberReferenceOperation)?.Member ?? (use as IParameterReferenceOperation)?.Parameter;
        var closures = variable is null || IsOwn(variable) ? frame.Closures : ClosuresOf(variable, use);
        if (!closures.All(closure => closure.IsReportedTo))
        {
            effects.Captured.Add("this");
            effects.Captured.Add(variable?.Name ?? "this");
        }

        return closures;
    }

    private Things ReadCaptured(ISymbol variable, IOperation reference)
    {
        var closures = ClosuresOf(variable, reference);
        if (!IsReport(reference))
        {
            effects.Captured.Add(variable.Name);
        }

        return reference.Type.IsTracked()
            ? [.. closures.Select(closure => heap.Step(closure, variable.Name, reference.Type)), .. heap.Stored(variable)]
            : Things.None;
    }

    /// <summary>
    /// A captured variable that no result depends on is the caller's own counter or log, which copies must go on sharing.
    /// </summary>
    private Things ClosuresOf(ISymbol variable, IOperation reference)
    {
        if (!setting.OnlyReports && !IsReport(reference) && frame.Method?.OnlyReports() != true)
        {
            heap.HasGrown |= answering.Add(variable.OriginalDefinition);
        }

        var isReportedTo = !answering.Contains(variable.OriginalDefinition);
        return new(frame.Closures.Select(closure => heap.Retagged(closure, isReportedTo)));
    }
}
