using System.Security.AccessControl;
using System.Security.Principal;

namespace DslOpt;

/// <summary>Files that only the user who makes them can read. The journal and the cluster each compile this in.</summary>
internal static class OwnerOnlyFile
{
    public const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private const int BufferSize = 4096;

    /// <summary>Opens it for this process alone. A file that exists keeps its permissions.</summary>
    public static FileStream OpenOrCreate(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            return new(path, new FileStreamOptions
            {
                Mode = FileMode.OpenOrCreate,
                Access = FileAccess.ReadWrite,
                Share = FileShare.None,
                UnixCreateMode = Mode,
            });
        }

        using var owner = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new(owner.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(
            FileMode.OpenOrCreate, FileSystemRights.Read | FileSystemRights.Write, FileShare.None, BufferSize, FileOptions.None, security);
    }
}
