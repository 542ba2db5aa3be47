using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

// Calls. Each gives its result, or Value.Ended if it returns on no path.
internal sealed partial class Interpreter
{
    /// <summary>For each method, a call of it that is spent. Making new ones was half of all that a query allocated.</summary>
    private Activation?[] spares = [];

    /// <summary>Runs a delegate of the user's instance.</summary>
    public Value Start(Delegate entry, params ReadOnlySpan<Value> arguments) =>
        Attempt(Invoker([Importer.Import(entry, default), .. arguments]), default);

    /// <summary>A call from within an instruction.</summary>
    /// <exception cref="PathEndedException">It returns on no path.</exception>
    public Value Invoke(MethodBase method, params ReadOnlySpan<Value> arguments) =>
        Call(Callee.Of(method), arguments) is { Kind: not Kind.Ended } result ? result : throw new PathEndedException();

    public Value Call(Callee callee, ReadOnlySpan<Value> arguments, bool isFromSite = false)
    {
        if (callee.IsPlain && !tactics.TakesCases)
        {
            return Enter(callee, arguments, isFromSite);
        }

        var wantsData = tactics.IsByCases(callee) ? arguments.Length : callee.IsKeyed ? KeysOf(arguments) : 0;
        if (wantsData > 0 && ByCases(callee, arguments, wantsData) is { } merged)
        {
            return merged;
        }

        var outer = Ceiling;
        Ceiling = callee.GrowsFast ? Math.Min(outer, Graph.Size + MostNodesOfCall) : outer;
        var result = callee.Intrinsic?.Invoke(this, arguments) ?? CallCode(callee, arguments, isFromSite);
        Ceiling = outer;
        return result;
    }

    /// <summary>A call by any way but the intrinsic.</summary>
    public Value CallCode(Callee callee, ReadOnlySpan<Value> arguments, bool isFromSite = false)
    {
        if (callee.Native?.TryCall(this, arguments) is { } result)
        {
            return result;
        }

        if (callee.StandIn is { } standIn)
        {
            return Enter(standIn, arguments, isFromSite, callee);
        }

        if (callee.Native is not { NeedsData: true } native)
        {
            return Enter(callee, arguments, isFromSite);
        }

        return ByCases(callee, arguments, arguments.Length) ?? native.WithoutData(this, arguments);
    }

    /// <summary>Runs a method's own IL.</summary>
    public Value Enter(Callee callee, ReadOnlySpan<Value> arguments, bool isFromSite = false, Callee? replaced = null) =>
        callee.IsOfNumbers ? EnterOrRecall(callee, arguments) : EnterAfresh(callee, arguments, isFromSite, replaced);

    public Value CallVirtual(Callee declared, ReadOnlySpan<Value> arguments, bool isFromSite = false)
    {
        var receiver = Memory.NotNull(arguments[0]);
        if (!declared.IsDispatched)
        {
            return Call(declared, receiver.IsSame(arguments[0]) ? arguments : WithReceiver(receiver, arguments), isFromSite);
        }

        return receiver.Target is Pick pick
            ? CallOnChosen(declared, pick, arguments, isFromSite)
            : CallOn(declared.On(Memory.ShapeOf(receiver)), receiver, arguments, isFromSite);
    }

    public Value CallDelegate(ReadOnlySpan<Value> arguments)
    {
        var receiver = Memory.NotNull(arguments[0]);
        return receiver.Target is Pick pick ? Cases(pick, Invoker([.. arguments])) : CallClosure(receiver.As<Closure>(), arguments);
    }

    public Value Construct(Callee constructor, ReadOnlySpan<Value> arguments)
    {
        var shape = constructor.Owner;
        if (shape.Element is not null || shape.IsDelegate || (constructor.Native is not null && !shape.IsValueType))
        {
            return Call(constructor, [Value.Null, .. arguments]);
        }

        var made = Memory.New(shape);
        var receiver = shape.IsValueType ? Value.Address(made, 0) : Value.Reference(made);
        return Call(constructor, [receiver, .. arguments]).Kind == Kind.Ended ? Value.Ended
            : shape.IsValueType ? Memory.Load(made, 0, shape)
            : receiver;
    }

    private static Value[] WithReceiver(in Value receiver, ReadOnlySpan<Value> arguments) => [receiver, .. arguments[1..]];

    private static bool IsEnumerating(Callee declared) => declared.Method.Name is "GetEnumerator" or "MoveNext";

    /// <summary>How many of the arguments must be data. A collection that the evaluation made takes any key.</summary>
    private static int KeysOf(ReadOnlySpan<Value> arguments) =>
        arguments[0].Target is Store { Side: not null } ? 0 : Math.Min(2, arguments.Length);

    private static Site SiteAt(Instruction instruction, Routine routine)
    {
        if (instruction.Link is Site known)
        {
            return known;
        }

        var callee = Callee.Of(routine.MethodOf(instruction.Number));
        var constraint = instruction.Constraint == 0 ? null : Shape.Of(routine.TypeOf(instruction.Constraint));
        var site = new Site(callee, instruction.Step == Step.CallVirtual, constraint);
        if (constraint is not null && callee.Method.IsVirtual && (constraint.IsValueType || callee.Method.IsStatic))
        {
            var own = callee.On(constraint);
            site = own.Owner == constraint || own.Method.IsStatic ? new(own, IsVirtual: false, null) : site;
        }

        return (Site)(instruction.Link = site);
    }

    private Value EnterAfresh(Callee callee, ReadOnlySpan<Value> arguments, bool isFromSite, Callee? replaced)
    {
        var routine = callee.Routine;
        CountStep();
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new UnreadException(Refusal.OpenLoop with { Cause = "has a recursion that is too deep, or that only the variables end" });
        }

        if (top + routine.MostOnStack + 1 > stack.Length)
        {
            Array.Resize(ref stack, 2 * (top + routine.MostOnStack + 1));
        }

        var callersTop = isFromSite && routine.IsMoveNext ? top - arguments.Length : -1;
        var mayPause = callersTop >= 0 && callersTop == Active!.Base && Active.MayKeep(Active.At);
        var call = (mayPause ? Active!.TakePaused(Active.At, routine) : null) ?? Begin(routine);
        (call.Replaced, call.MayPause, call.CallersTop, call.IsInTry) = (replaced, mayPause, callersTop, IsInTry);
        for (int k = 0, cell = 0; k < arguments.Length; cell += routine.Arguments[k++].Width)
        {
            call.HasCases |= arguments[k].IsSymbol && IsWhole(arguments[k]);
            if (routine.Arguments[k].Kind == Kind.Struct)
            {
                Memory.Save(call.Frame, cell, arguments[k], routine.Arguments[k]);
                continue;
            }

            Paths.Write(call.Frame, cell, arguments[k]);
        }

        if (IsFatal(call, 0))
        {
            Fail();
            return Value.Ended;
        }

        return Finish(call, start: 0);
    }

    private bool IsWhole(in Value symbol) => symbol.IsWhole || (symbol.Node < Graph.Inputs && Choices.Ranges.Of(symbol).Has(Traits.Whole));

    private Func<Value, Value> Invoker(Value[] arguments) =>
        option => CallClosure((option.Kind == Kind.Unset ? arguments[0] : option).As<Closure>(), arguments);

    /// <returns>Whether the path goes on.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CallFrom(Activation caller, Instruction instruction)
    {
        var site = SiteAt(instruction, caller.Routine);
        var count = site.Callee.Arity - (instruction.Step == Step.New ? 1 : 0);
        var first = top - count;
        if (instruction.Step == Step.New || tactics.TakesCases || site.IsEnumeration || site.Constraint is not null)
        {
            return CallInGeneral(instruction, site, first, count);
        }

        // The usual call has plain code and, if any, a receiver that is the same for all designs.
        var (callee, receiver) = (site.Callee, count > 0 ? stack[first] : default);
        var owner = receiver.Target as Store;
        if (site.IsVirtual)
        {
            callee = callee.Owner.IsDelegate ? Unwrap(callee, first, count)
                : owner?.Shape is not { IsValueType: false } shape ? null
                : callee.IsDispatched ? callee.On(shape)
                : callee;
        }

        if (callee is not { IsPlain: true })
        {
            return CallInGeneral(instruction, site, first, count);
        }

        if (owner is not null && callee.Getter is { } field
            && (field.Owner.IsValueType ? receiver.Kind == Kind.Address : owner.Shape?.Inherits(field.Owner) == true))
        {
            stack[first] = Memory.Load(owner, receiver.Cell + field.Cell, null);
            return true;
        }

        var result = Enter(callee, stack.AsSpan(first, count), isFromSite: !site.Callee.Owner.IsDelegate);
        top = first;
        if (site.Callee.Result is not null)
        {
            Push(result);
        }

        return result.Kind != Kind.Ended;
    }

    /// <summary>Puts the receiver of a plain lambda in place of its delegate.</summary>
    /// <returns>Its method, or null if the delegate is of another kind.</returns>
    private Callee? Unwrap(Callee invoke, int first, int count)
    {
        if (stack[first].Target is not Closure { Earlier: null, Link: Callee { IsPlain: true, Owner.IsValueType: false } body } closure
            || invoke.Intrinsic is null || body.Arity != count)
        {
            return null;
        }

        stack[first] = closure.Receiver;
        return body;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CallInGeneral(Instruction instruction, Site site, int first, int count)
    {
        if (site.Constraint is { } constraint)
        {
            stack[first] = Box(Memory.Load(stack[first], constraint), constraint);
        }

        var arguments = stack.AsSpan(first, count);
        var result = instruction.Step == Step.New ? Construct(site.Callee, arguments)
            : site.IsVirtual ? CallVirtual(site.Callee, arguments, isFromSite: true)
            : Call(site.Callee, arguments, isFromSite: true);
        if (result.Kind == Kind.Pick && site.IsEnumeration)
        {
            result = Invoke(StandIns.Catalogue.Chaining(site.Callee.Result!.Type), result);
        }

        top = first;
        if (site.Callee.Result is not null || instruction.Step == Step.New)
        {
            Push(result);
        }

        return result.Kind != Kind.Ended;
    }

    private Activation Begin(Routine routine)
    {
        if (routine.Number >= spares.Length)
        {
            Array.Resize(ref spares, 2 * (routine.Number + 1));
        }

        (var spare, spares[routine.Number]) = (spares[routine.Number], null);
        return spare?.Renew(Paths.Now) ?? new Activation(routine, new Store(null, [.. routine.Blank], Paths.Now));
    }

    private Value Finish(Activation call, int start)
    {
        var result = Run(call, start);
        if (call.IsSpent)
        {
            spares[call.Routine.Number] = call;
        }
        else if (call.HasWaiting)
        {
            call.Frame.Birth = Store.Always;
            Active!.Keep(call, Active.At);
        }

        return result;
    }

    private Value CallOnChosen(Callee declared, Pick pick, ReadOnlySpan<Value> arguments, bool isFromSite)
    {
        // One method for all is read once, with a lookup for each field. An enumerator's position must stay data.
        var callee = declared.On(Memory.ShapeOf(pick.Options[0]));
        if (Array.TrueForAll(pick.Options, option => declared.On(Memory.ShapeOf(option)) == callee) && !IsEnumerating(declared))
        {
            return CallOn(callee, Value.Of(pick), arguments, isFromSite);
        }

        Value[] held = [.. arguments];
        return Cases(pick, option => CallOn(declared.On(Memory.ShapeOf(option)), option, held, isFromSite: false));
    }

    /// <summary>A method of a struct gets the address of what its box holds.</summary>
    private Value CallOn(Callee callee, in Value receiver, ReadOnlySpan<Value> arguments, bool isFromSite)
    {
        var own = callee.Owner.IsValueType && !callee.Method.IsStatic ? Memory.StartOf(receiver) : receiver;

        // The usual lambda has one parameter, and a list of known length needs no heap.
        return own.IsSame(arguments[0]) ? Call(callee, arguments, isFromSite)
            : arguments is [_, var only] ? Call(callee, [own, only], isFromSite)
            : Call(callee, WithReceiver(own, arguments), isFromSite);
    }

    private Value CallClosure(Closure closure, ReadOnlySpan<Value> arguments)
    {
        if (closure.Earlier is { } earlier && CallClosure(earlier, arguments).Kind == Kind.Ended)
        {
            return Value.Ended;
        }

        var callee = (Callee)(closure.Link ??= Callee.Of(closure.Method));
        return callee.Arity == arguments.Length ? CallOn(callee, closure.Receiver, arguments, isFromSite: false)
            : callee.Method.IsStatic || callee.Owner.IsValueType ? Call(callee, arguments[1..])
            : CallVirtual(callee, arguments[1..]);
    }

    /// <summary>Makes the call once for each value of the first choice among some arguments.</summary>
    /// <returns>Null if there is no such choice.</returns>
    private Value? ByCases(Callee callee, ReadOnlySpan<Value> arguments, int count)
    {
        var settled = new Value[arguments.Length];
        var (first, cases) = ((Pick?)null, 1L);
        for (var k = 0; k < settled.Length; k++)
        {
            settled[k] = k < count ? Choices.Settle(arguments[k]) : arguments[k];
            foreach (var part in k < count ? PartsToSettle(settled[k], callee, k) : [])
            {
                var pick = Choices.CasesOf(Choices.Settle(part));
                (first, cases) = (first ?? pick, Math.Min(int.MaxValue, cases * (pick?.Options.Length ?? 1)));
            }
        }

        return first is null || cases > Math.Max(Choices.MostCases, first.Options.Length)
            ? null
            : Cases(first, _ => Call(callee, Array.ConvertAll(settled, Choices.Settle)));
    }

    /// <summary>An argument's own cells, and those of the number or the struct that it boxes or, as a receiver, points to.</summary>
    private Value[] PartsToSettle(in Value argument, Callee callee, int place) => argument switch
    {
        { Kind: Kind.Struct } => argument.Parts,
        { Kind: Kind.Reference, Target: Store { Shape.IsValueType: true, Backing: null } box } => box.Cells,
        { Kind: Kind.Address } when place == 0 && !callee.Method.IsStatic && !callee.Method.IsConstructor =>
            PartsToSettle(Memory.Load(argument, callee.Owner), callee, place: -1),
        _ => [argument],
    };

    /// <param name="Callee">What is called.</param>
    /// <param name="IsVirtual">The receiver is tested for null, and its type decides.</param>
    /// <param name="Constraint">The type to whose value the receiver points, if it must be fetched or boxed first.</param>
    private sealed record Site(Callee Callee, bool IsVirtual, Shape? Constraint)
    {
        /// <summary>Several enumerators cannot pause as one, so a choice among them is gone through one after the other.</summary>
        public bool IsEnumeration { get; } =
            Callee.Result?.Type is { IsGenericType: true } result && result.GetGenericTypeDefinition() == typeof(IEnumerator<>)
            && Callee.Owner.Type.IsInterface;
    }
}
