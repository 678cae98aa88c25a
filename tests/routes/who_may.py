"""Who may use each route, on the pages and in the API alike. A route that is not here fails the tests.

It is written out, with roles of its own, so that no change to the product can change it unseen.
`read` stands for a kind of record's `list`, `detail` and `export`. A client sees only that client's records.
"""

RECEPTION = frozenset({"reception"})
ANALYST = frozenset({"analyst"})
SUPERVISOR = frozenset({"supervisor"})
ADMINISTRATOR = frozenset({"admin"})
CLIENT = frozenset({"client"})

BENCH = ANALYST | SUPERVISOR
DESK = BENCH | RECEPTION
STAFF = DESK | ADMINISTRATOR
EVERYONE = STAFF | CLIENT

WITHOUT_SIGNING_IN = {"sign-in", "single-sign-on", "single-sign-on-return", "setup", "verify", "api:schema", "api:docs"}
ANYONE_SIGNED_IN = {"home", "sign-out"}

_SECTIONS = {
    "audit-events": {STAFF: "read"},
    "jobs": {STAFF: "read retry"},
    "users": {
        SUPERVISOR | ADMINISTRATOR: "read",
        ADMINISTRATOR: "create edit unlock reset-password remove-authenticator reactivate deactivate",
    },
    "tokens": {EVERYONE: "read create revoke"},
    "laboratories": {STAFF: "read logo", ADMINISTRATOR: "set-logo edit"},
    "account": {EVERYONE: "list password start-codes confirm-codes stop-codes", STAFF: "notices choose-notices"},
    "clients": {EVERYONE: "read", STAFF: "create edit", ADMINISTRATOR: "link-user unlink-user"},
    "contacts": {STAFF: "read create edit"},
    "sampling-points": {EVERYONE: "read", STAFF: "trend create edit"},
    "instruments": {
        STAFF: "read attachments attachment response-factors linearity",
        BENCH | ADMINISTRATOR: (
            "create edit log-maintenance schedule-task set-file-reading take-out-of-service return-to-service attach"
        ),
        BENCH: "upload",
    },
    "maintenance-entries": {
        STAFF: "read attachments attachment",
        BENCH | ADMINISTRATOR: "attach",
        SUPERVISOR | ADMINISTRATOR: "void",
    },
    "maintenance-tasks": {STAFF: "read", BENCH | ADMINISTRATOR: "edit"},
    "method-versions": {STAFF: "read usable-calibrations", SUPERVISOR: "create revise retire"},
    "methods": {STAFF: "list"},
    "compounds": {STAFF: "read", SUPERVISOR: "create edit"},
    "calculators": {
        STAFF: "list units precision spike dilution liquid-in-bag cos-liquid-standard cos-gas-blend headspace"
    },
    "samples": {
        EVERYONE: "read labels label custody-form",
        STAFF: "custody timeline warnings attachments attachment",
        DESK | CLIENT: "create cancel",
        DESK: "move receive edit correct-receipt take hand-over store return dispose reject attach",
        BENCH: "extend-holding-time",
    },
    "deliveries": {
        EVERYONE: "read template labels custody-form",
        STAFF: "attachments attachment",
        DESK | CLIENT: "preview import create",
        DESK: "receive attach",
    },
    "vessels": {
        STAFF: "read fillings attachments attachment label",
        DESK: "create edit clean retire attach",
        BENCH: "check",
    },
    "vessel-checks": {STAFF: "read"},
    "stability-studies": {STAFF: "read attachments attachment", BENCH: "attach", SUPERVISOR: "create withdraw"},
    "standards": {
        STAFF: "read reliance reliance-export flow as-of attachments attachment",
        BENCH | ADMINISTRATOR: (
            "create create-blend create-generator recertify assay change-setting edit log-pressure retire attach"
        ),
        SUPERVISOR | ADMINISTRATOR: "reinstate withdraw",
    },
    "pressure-readings": {STAFF: "read", BENCH | ADMINISTRATOR: "void"},
    "permeation-tubes": {
        STAFF: "read attachments attachment",
        BENCH | ADMINISTRATOR: "create record-equilibrium weigh inspect edit discard attach",
    },
    "weighings": {STAFF: "read", BENCH | ADMINISTRATOR: "void"},
    "standard-versions": {STAFF: "read", BENCH | ADMINISTRATOR: "correct-values correct-setting"},
    "chromatograms": {STAFF: "read trace peaks", BENCH: "correct choose-channels discard"},
    "uploads": {STAFF: "read file", BENCH: "answer read-again discard"},
    "calibrations": {STAFF: "read"},
    "injections": {STAFF: "read", BENCH: "peaks exclude include", SUPERVISOR: "adopt-retention-times"},
    "runs": {
        STAFF: "read apparatus quality draft-certificate",
        BENCH: "create sequence edit cancel upload take-from-inbox confirm worksheet finish evaluate submit",
        SUPERVISOR: "approve send-back",
    },
    "review": {BENCH: "list"},
    "results": {STAFF: "read quality", SUPERVISOR: "retest invalidate judge-again"},
    "evaluations": {STAFF: "read working run-file"},
    "control-charts": {STAFF: "read points", SUPERVISOR: "fix-all-limits fix-limits"},
    "signals": {STAFF: "read", BENCH: "close"},
    "specifications": {STAFF: "read versions assessments", SUPERVISOR: "create from-example revise retire"},
    "detection-limits": {STAFF: "read findings", BENCH: "create edit leave-out", SUPERVISOR: "adopt abandon"},
    "certificates": {
        EVERYONE: "read pdf evidence results csv xlsx",
        STAFF: "email",
        SUPERVISOR: "changes amendment-draft amend withdraw",
    },
    "emails": {STAFF: "read resend", ADMINISTRATOR: "test"},
    "webhooks": {ADMINISTRATOR: "read create test edit redeliver-failed replace-secret"},
    "webhook-deliveries": {ADMINISTRATOR: "read redeliver"},
    "home": {EVERYONE: "list"},
    "search": {EVERYONE: "list"},
}

WHO_MAY = {
    **dict.fromkeys(ANYONE_SIGNED_IN | WITHOUT_SIGNING_IN, EVERYONE),
    **{
        f"{section}:{name}": people
        for section, grants in _SECTIONS.items()
        for people, names in grants.items()
        for word in names.split()
        for name in (("list", "detail", "export") if word == "read" else (word,))
    },
}
