" Description: :KegInfo, and the same report for :checkhealth.

let s:longest_wait = 60000

" What only the editor knows. Must run in the buffer itself.
function! s:EditorNotes() abort
    let l:buffer = bufnr('')
    let l:has_linter = !empty(filter(keg#ale#Linters(l:buffer), 'v:val.name is# ''keg'''))
    let l:fixers = filter(keg#fixers#Get(l:buffer), '!empty(keg#fixers#Tools([v:val]))')
    let l:fixes_on_save = keg#Var(l:buffer, 'fix_on_save') && !empty(keg#fixers#Tools(keg#fixers#OnSave(l:buffer)))

    return [
    \   l:has_linter ? 'The linter keg is on.' : 'The linter keg is off for this filetype. See g:ale_linters.',
    \   empty(l:fixers)
    \       ? 'No keg fixer is set for this filetype. See g:ale_fixers.'
    \       : 'Fixers: ' . join(l:fixers, ', ') . (l:fixes_on_save ? ', on save.' : ', by :ALEFix only. See g:ale_fix_on_save.'),
    \] + keg#DescribeOptions(l:buffer)
endfunction

" Asking the daemon would run the project's config.
function! s:WhyNotAsked(buffer) abort
    if !keg#Var(a:buffer, 'enabled')
        return 'ALE is off for this buffer, so keg runs nothing here. `keg doctor FILE` does.'
    endif

    return keg#buffer#IsFile(a:buffer) ? '' : 'This buffer is not a file, so keg runs nothing here.'
endfunction

function! s:ErrorLines(title, error) abort
    let l:lines = [a:error.message] + split(get(a:error, 'detail', ''), "\n")

    return ['', a:title] + map(l:lines, '''  '' . v:val')
endfunction

function! s:Lines(notes, last_error, reply) abort
    return (has_key(a:reply, 'result') ? a:reply.result.lines : s:ErrorLines('keg cannot run', a:reply.error)[1:])
    \   + ['', 'This buffer'] + map(copy(a:notes), '''  '' . v:val')
    \   + (empty(keg#missed#Describe()) ? [] : ['', 'Not fixed at their last save'] + map(keg#missed#Describe(), '''  '' . v:val'))
    \   + (empty(keg#fixall#Failures()) ? [] : ['', 'Not fixed by the last :KegFix'] + map(keg#fixall#Failures(), '''  '' . v:val'))
    \   + (empty(a:last_error) ? [] : s:ErrorLines('Its last failure, which may be mended by now', a:last_error))
endfunction

function! keg#info#Show() abort
    let l:buffer = bufnr('')

    if empty(s:WhyNotAsked(l:buffer))
        let l:Format = function('s:Lines', [s:EditorNotes(), get(b:, 'keg_last_error', {})])
        call keg#scratch#ShowReply('keg-info', keg#buffer#TextMessage(l:buffer, 'doctor'), l:Format)
    else
        call keg#scratch#Open('keg-info', 'botright', [s:WhyNotAsked(l:buffer)])
    endif
endfunction

function! s:Section(title, level, texts) abort
    return {'title': a:title, 'findings': map(copy(a:texts), '{''level'': a:level, ''text'': v:val}')}
endfunction

function! keg#info#Sections(buffer) abort
    if !exists('g:loaded_ale')
        return [s:Section('keg', 'info', ['ALE is not loaded. For the language server alone, run `keg doctor FILE`.'])]
    elseif !empty(s:WhyNotAsked(a:buffer))
        return [s:Section('keg', 'info', [s:WhyNotAsked(a:buffer)])]
    endif

    let l:reply = keg#request#Ask(a:buffer, keg#buffer#TextMessage(a:buffer, 'doctor'), s:longest_wait)
    let l:sections = has_key(l:reply, 'result')
    \   ? l:reply.result.sections
    \   : [s:Section('keg cannot run', 'error', [join(s:ErrorLines('', l:reply.error)[2:], "\n")])]

    return l:sections + [s:Section('This buffer', 'info', keg#buffer#Call(a:buffer, function('s:EditorNotes')))]
endfunction
