import { accountsPage, success, USER_ID, wireOrganization as org } from "../../tools/standIn/wire";
import { A, B, EMAIL, userReply } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const notice = {
  code: 1000,
  message: "notice",
  documentation_url: "https://example.com/n",
  source: { pointer: "/x" },
};

testWireCases([
  {
    name: "every documented field, with notices in errors although success is true",
    user: [
      success(
        {
          id: USER_ID,
          betas: ["b_two", "b_one"],
          country: "NZ",
          first_name: "Alice",
          last_name: "Example",
          telephone: "+64 4 555 0100",
          zipcode: "6011",
          has_pro_zones: true,
          has_business_zones: false,
          has_enterprise_zones: true,
          suspended: true,
          two_factor_authentication_enabled: true,
          two_factor_authentication_locked: false,
          organizations: [org(A, "Production")],
        },
        { errors: [notice], messages: [notice] },
      ),
    ],
    result: {
      id: USER_ID,
      email: null,
      betas: ["b_one", "b_two"],
      country: "NZ",
      firstName: "Alice",
      lastName: "Example",
      telephone: "+64 4 555 0100",
      zipcode: "6011",
      hasProZones: true,
      hasBusinessZones: false,
      hasEnterpriseZones: true,
      suspended: true,
      twoFactorAuthenticationEnabled: true,
      twoFactorAuthenticationLocked: false,
      organizations: [
        {
          id: A,
          name: "Production",
          status: "member",
          roles: ["Administrator"],
          permissions: ["#dns_records:edit", "#zone:read"],
        },
      ],
      accountId: A,
      accountIdError: null,
    },
    requests: { user: 1, accounts: 0 },
  },
  {
    name: "null personal fields and undocumented keys",
    user: [
      userReply({
        first_name: null,
        last_name: null,
        telephone: null,
        country: null,
        zipcode: null,
        username: "0f".repeat(16),
        created_on: "2026-05-01T08:00:00.123456Z",
      }),
    ],
    result: { id: USER_ID, email: EMAIL, firstName: null, country: null, accountId: A },
  },
  {
    name: "a personal field that is a number becomes text, and any other odd one null",
    user: [
      userReply({
        zipcode: 6011,
        telephone: 0,
        country: { code: "NZ" },
        first_name: true,
        last_name: [],
        email: false,
      }),
    ],
    result: {
      accountId: A,
      zipcode: "6011",
      telephone: "0",
      country: null,
      firstName: null,
      lastName: null,
      email: null,
    },
  },
  {
    name: "only an id: flags and lists are null",
    user: [success({ id: USER_ID })],
    accounts: [accountsPage([])],
    result: {
      id: USER_ID,
      suspended: null,
      twoFactorAuthenticationEnabled: null,
      hasProZones: null,
      betas: null,
      organizations: null,
      accountId: null,
    },
    mentions: ["Account Settings Read"],
  },
  {
    name: "null lists",
    user: [
      userReply({
        betas: null,
        organizations: [org(A, "Production", { roles: null, permissions: null })],
      }),
    ],
    result: {
      betas: null,
      organizations: [{ id: A, roles: null, permissions: null }],
      accountId: A,
    },
  },
  {
    name: "an organization with nothing but an id",
    user: [userReply({ organizations: [{ id: A.toUpperCase() }] })],
    result: { organizations: [{ id: A, name: null, status: null, roles: null }], accountId: A },
  },
  {
    name: "organizations are sorted by name",
    args: { account: A },
    user: [userReply({ organizations: [org(A, "Staging"), org(B, "Production")] })],
    result: { organizations: [{ id: B }, { id: A }] },
  },
  {
    name: "organizations of one name are sorted by id",
    args: { account: A },
    user: [userReply({ organizations: [org(B, "Shop"), org(A, "Shop")] })],
    result: { organizations: [{ id: A }, { id: B }] },
  },
  {
    name: "a byte-order mark before the body",
    user: [{ text: `\uFEFF${JSON.stringify(userReply().json)}` }],
    result: { id: USER_ID },
  },
  {
    name: "success without a result",
    user: [success(undefined)],
    error: "response",
    mentions: ["result"],
    requests: { user: 1 },
  },
  {
    name: "a flag of the wrong type is not coerced",
    user: [userReply({ two_factor_authentication_enabled: "false" })],
    error: "response",
    mentions: ["two_factor_authentication_enabled"],
  },
  {
    name: "a wrong type is named by its path, and its value is not shown",
    user: [
      userReply({ suspended: 5550100, organizations: [org(A, "Production", { roles: [7] })] }),
    ],
    error: "response",
    mentions: ["result.suspended", "result.organizations[0].roles[0]"],
    omits: ["5550100"],
  },
  ...[undefined, null, "", 7].map((id) => ({
    name: `a user id of ${JSON.stringify(id)}`,
    user: [userReply({ id })],
    error: "response",
    mentions: ["result.id"],
  })),
]);
